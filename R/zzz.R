# Made once, at installation. This file is collated last, after everything that it calls.
default_method <- method_extremal()
