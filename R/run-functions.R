# What the user's functions read, as far as their code shows.

# The functions in a job, or in any other list.
functions_in <- function(x) {
  if (is.function(x)) list(x) else if (is.list(x)) unlist(lapply(unname(unclass(x)), functions_in))
}

# The variables that code changes with `<<-`, such as a counter of calls.
updated_in <- function(code) {
  if (!is.call(code)) {
    return(NULL)
  }
  own <- if (identical(code[[1]], quote(`<<-`))) all.vars(code[[2]])[1]
  c(own, unlist(lapply(Filter(is.call, as.list(code)), updated_in)))
}

# The environment in which a name is found; NULL if in none.
home_of <- function(name, from, mode) {
  while (!identical(from, emptyenv())) {
    # An argument that cannot be evaluated is none that a function relies on.
    if (tryCatch(exists(name, from, mode = mode, inherits = FALSE), error = function(e) FALSE)) {
      return(from)
    }
    from <- parent.env(from)
  }
}

belongs_to_package <- function(place) {
  isNamespace(place) || grepl("^(base$|package:|imports:)", environmentName(place))
}

# The user's variables and helpers that a function names: their `values`, and which are `global`.
variables_read <- function(f) {
  if (is.primitive(f) || isNamespace(environment(f))) {
    return(list(values = list(), global = character()))
  }
  used <- suppressWarnings(codetools::findGlobals(f, merge = FALSE))
  homes <- Map(
    home_of, c(used$variables, used$functions), list(environment(f)),
    rep(c("any", "function"), lengths(used[c("variables", "functions")]))
  )
  homes <- Filter(function(place) !is.null(place) && !belongs_to_package(place), homes)
  homes <- homes[setdiff(names(homes), c("...", ".Random.seed"))]
  list(
    values = Map(function(name, place) {
      tryCatch(get(name, place), error = function(e) NULL)
    }, names(homes), homes),
    global = names(Filter(function(place) identical(place, globalenv()), homes))
  )
}

# These functions, and all that they reach through the user's variables.
reachable_functions <- function(functions) {
  found <- list()
  while (length(functions) > 0) {
    f <- functions[[1]]
    functions <- functions[-1]
    if (any(vapply(found, identical, NA, f))) next
    found <- c(found, f)
    functions <- c(functions, functions_in(variables_read(f)$values))
  }
  found
}

# A value as plain data that stay identical when saved. A function is its code and what it reads.
# Environments and other references cannot be compared so, and are left as their type.
as_comparable <- function(x, seen = new.env()) {
  if (is.function(x)) {
    list(code = deparse(x), data = as_comparable(inputs_of(x, seen), seen))
  } else if (isS4(x)) {
    "S4"
  } else if (is.list(x)) {
    lapply(unclass(x), as_comparable, seen)
  } else if (is.null(x) || is.atomic(x)) {
    nested <- names(Filter(is.recursive, attributes(x)))
    if (all(nested == "dimnames")) x else as.vector(x)
  } else if (is.language(x)) {
    deparse(x)
  } else {
    typeof(x)
  }
}

# Each function gives its inputs once, which also ends a recursion.
inputs_of <- function(f, seen) {
  if (any(vapply(seen$functions, identical, NA, f))) {
    return(list())
  }
  seen$functions <- c(seen$functions, f)
  values <- variables_read(f)$values
  values[sort(setdiff(as.character(names(values)), updated_in(body(f))), method = "radix")]
}
