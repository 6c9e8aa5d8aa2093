# Made once, at installation. This file is collated last, after everything that it calls.
default_method <- method_extremal()

families <- Filter(is.list, mget(ls(namespace, pattern = "^family_"), namespace))
names(families) <- sub("^family_", "", names(families))
