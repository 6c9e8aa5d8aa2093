# A numeric vector or matrix. Values that were `observed` are also searched for what is no maximum.
check_data <- function(x, name, observed = TRUE) {
  if (missing(x)) abort("`", name, "` is missing. Give a matrix with a column per site.")
  if (inherits(x, "maxsim_sample")) x <- as.matrix(x)
  if (is.matrix(x) && is.character(x)) x <- as.data.frame(x)
  if (is.data.frame(x)) x <- numeric_columns(x, name)
  if (!is.numeric(x) || length(dim(x)) > 2) {
    abort_argument(name, "a numeric vector, matrix or data frame", x)
  }
  storage.mode(x) <- "double"
  x <- without_class(x)
  if (observed && is.matrix(x)) check_no_calendar(x, name)
  if (observed) check_no_codes(x, name)
  x
}

# The arithmetic of a time series or of units would follow the time or the unit.
without_class <- function(x) {
  if (inherits(x, "units") || (is.matrix(x) && is.object(x))) {
    attributes(x) <- attributes(x)[intersect(names(attributes(x)), c("dim", "dimnames", "names"))]
  }
  x
}

# Maxima on their own scale, from which something is to be estimated.
check_raw_maxima <- function(x, name) {
  x <- without_non_maxima(x, name)
  suspect_codes(x, name)
  suspect_summary_row(as.matrix(x), name)
  x
}

# Data as a matrix with a row per replicate or point, and a column for each of the model's sites.
check_rows <- function(x, name, model, sites, observed = TRUE) {
  n_sites <- count_sites(model, sites)
  x <- check_data(x, name, observed)
  if (!is.matrix(x)) x <- if (n_sites == 1) matrix(x) else t(x)
  x <- in_site_order(x, site_labels(model, sites), name)
  if (ncol(x) != n_sites) {
    abort(
      "`", name, "` has ", count_of(ncol(x), "value"), " per point, but there are ", n_sites,
      " sites. ", if (nrow(x) == n_sites) "Transpose it with t()." else "Give one for each."
    )
  }
  x
}

# The same on the unit Frechet scale.
check_points <- function(x, name, model, sites, observed = TRUE) {
  x <- check_rows(x, name, model, sites, observed)
  if (any(x < 0, na.rm = TRUE)) abort_not_frechet(name, paste("it holds", min(x, na.rm = TRUE)))
  x
}
