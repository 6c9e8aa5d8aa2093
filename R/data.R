# Data as a matrix with a row per replicate or point, and a column for each of the model's sites.
check_rows <- function(x, name, model, sites) {
  n_sites <- count_sites(model, sites)
  x <- check_data(x, name)
  if (!is.matrix(x)) x <- if (n_sites == 1) matrix(x) else t(x)
  if (ncol(x) != n_sites) {
    abort(
      "`", name, "` has ", count_of(ncol(x), "value"), " per point, but there are ", n_sites,
      " sites. ", if (nrow(x) == n_sites) "Transpose it with t()." else "Give one for each."
    )
  }
  x
}

# The same on the unit Frechet scale.
check_points <- function(x, name, model, sites) {
  x <- check_rows(x, name, model, sites)
  if (any(x < 0, na.rm = TRUE)) abort_not_frechet(name, paste("it holds", min(x, na.rm = TRUE)))
  x
}
