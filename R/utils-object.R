# The format of stored objects. A change to their fields raises it, and adds to check_object() a
# step that brings older objects up to date.
format_version <- 1L

new_object <- function(fields, class) {
  fields$format <- format_version
  class(fields) <- class
  fields
}

check_object <- function(x, name, class, wanted) {
  if (missing(x)) abort("`", name, "` is missing. Give ", wanted, ".")
  if (!inherits(x, class) || !is.list(x)) abort_argument(name, wanted, x)
  if (!identical(x[["format"]], format_version)) {
    abort(
      "`", name, "` has format ", describe(x[["format"]]), ", but this version of maxsim reads ",
      "formats up to ", format_version, ". Update maxsim, or create the object again."
    )
  }
  x
}

namespace <- environment()

# Calls the constructor of `x` on its fields and on `changes`. Objects are plain lists that anyone
# can edit, so this is also how they are validated before use.
rebuild <- function(x, name, prefix, changes = list()) {
  family <- x[["family"]]
  constructor <- if (is.character(family) && length(family) == 1) {
    namespace[[paste0(prefix, family)]]
  }
  if (!is.function(constructor)) {
    abort("`", name, "` is damaged: its family is ", describe(family), ". Create it again.")
  }
  arguments <- unclass(x)
  arguments$family <- arguments$format <- NULL
  arguments[names(changes)] <- changes
  if (anyNA(match(names(arguments), names(formals(constructor))))) {
    abort("`", name, "` is damaged: it has fields that do not belong to it. Create it again.")
  }
  do.call(constructor, arguments, quote = TRUE)
}

print_lines <- function(x, ...) {
  cat(format(x, ...), sep = "\n")
  invisible(x)
}

# "a = 1, b = 2", cut short if there are many.
format_values <- function(values, most = 8) {
  shown <- utils::head(values, most)
  text <- paste(names(shown), "=", vapply(shown, format, "", digits = 4), collapse = ", ")
  if (length(values) > most) paste0(text, ", ... (", length(values), " in all)") else text
}
