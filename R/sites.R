#' Sites
#'
#' Wherever maxsim asks for `sites`, give one of these:
#' * a numeric vector, for sites on a line;
#' * a numeric matrix or data frame with a row per site and a column per coordinate;
#' * `sites_grid()`, for a regular grid;
#' * `sites_lonlat()`, for places on the Earth.
#'
#' Results have a column per site, in the order given, and take the sites' names (row names) as
#' column names. A repeated site gets the same values in each of its columns.
#'
#' @section Large grids:
#' A Gaussian field at arbitrary sites needs a dense factor, which ends near 40,000 sites. If the sites
#' lie on a regular grid in one or two dimensions, or on any part of one, maxsim uses circulant
#' embedding where that is faster, and a million sites work. This needs [vario_power()] or a stationary
#' correlation from [dependence], and excludes skew-t models and max-id ones with `nu > 0`. It is exact:
#' if no embedding is valid, maxsim uses the dense factor or refuses.
#'
#' @param x,y Evenly spaced coordinates along each axis. `x` varies fastest, as in
#'   [expand.grid()]. Without `y`, the grid is a line.
#' @param lon,lat Longitude and latitude in degrees. The distance between two sites is the straight
#'   chord through a sphere of radius 6371 km, in km. A dependence function that is valid in three
#'   dimensions is therefore valid on the globe.
#' @param ... Unused.
#' @return A `maxsim_sites` object. `as.matrix()` gives its coordinates.
#' @examples
#' sites_grid(1:20, 1:10)
#' cities <- sites_lonlat(c(Paris = 2.35, Rome = 12.5), c(48.86, 41.9))
#' rmaxima(3, model_brown_resnick(vario_power(range = 2000)), cities)
#' @name sites
NULL

#' @rdname sites
#' @export
sites_grid <- function(x, y = NULL) {
  axes <- list(x = check_axis(x, "x"))
  if (!is.null(y)) axes$y <- check_axis(y, "y")
  cells <- prod(lengths(axes))
  check_memory(16 * cells, paste("A grid of", count_of(cells, "site")), "Use a coarser grid")
  coordinates <- cbind(x = rep(axes$x, length.out = cells), y = rep(axes$y, each = length(x)))
  new_sites("grid", coordinates, axes)
}

#' @rdname sites
#' @export
sites_lonlat <- function(lon, lat) {
  coordinates <- list(
    lon = check_numbers(lon, "lon", min = -360, max = 360),
    lat = check_numbers(lat, "lat", min = -90, max = 90)
  )
  if (length(lon) != length(lat)) {
    abort("`lon` has length ", length(lon), " and `lat` ", length(lat), ". Give one per site.")
  }
  coordinates <- do.call(cbind, coordinates)
  rownames(coordinates) <- if (is.null(names(lon))) names(lat) else names(lon)
  new_sites("lonlat", coordinates)
}

new_sites <- function(kind, coordinates, axes = NULL) {
  new_object(list(kind = kind, coordinates = coordinates, axes = axes), "maxsim_sites")
}

check_axis <- function(x, name) {
  x <- check_numbers(x, name)
  steps <- diff(x)
  if (any(steps == 0) || any(abs(steps - steps[1]) > 1e-3 * abs(steps[1]))) {
    abort(
      "`", name, "` must be distinct and evenly spaced, but its steps range from ", min(steps),
      " to ", max(steps), ". For an uneven grid, use expand.grid()."
    )
  }
  x
}

as_sites <- function(sites, name = "sites") {
  if (!inherits(sites, "maxsim_sites")) {
    return(new_sites("points", check_coordinates(sites, name)))
  }
  sites <- check_object(sites, name, "maxsim_sites", "made by sites_grid() or sites_lonlat()")
  sites$coordinates <- check_coordinates(sites$coordinates, name)
  sites
}

check_coordinates <- function(x, name) {
  if (is.data.frame(x)) x <- numeric_columns(x, name)
  if (!is.numeric(x) || length(x) == 0 || length(dim(x)) > 2 || inherits(x, "dist")) {
    abort_argument(name, "a numeric vector, matrix or data frame with at least one site", x)
  }
  if (!is.matrix(x)) x <- matrix(x, dimnames = list(names(x), NULL))
  if (!all(is.finite(x))) {
    site <- which(rowSums(!is.finite(x)) > 0)[1]
    abort(
      "`", name, "` must have finite coordinates, but site ", site, " is at (", toString(x[site, ]),
      "). Remove or correct it."
    )
  }
  matrix(as.double(x), nrow(x), dimnames = dimnames(x))
}

numeric_columns <- function(x, name) {
  usable <- vapply(x, function(column) {
    is.numeric(column) || (is.logical(column) && all(is.na(column)))
  }, NA)
  if (!all(usable)) {
    first <- which(!usable)[1]
    abort(
      "Column `", names(x)[first], "` of `", name, "` is ", class(x[[first]])[1],
      ", not numeric. Remove or convert it."
    )
  }
  x <- as.matrix(x)
  storage.mode(x) <- "double"
  x
}

# Coordinates between which distances are Euclidean.
euclidean_coordinates <- function(sites) {
  if (!identical(sites$kind, "lonlat")) {
    return(unname(sites$coordinates))
  }
  # Half turns keep the poles, and the two sides of the date line, exactly together.
  lon <- unname(sites$coordinates[, 1]) %% 360 / 180
  lat <- unname(sites$coordinates[, 2]) / 180
  6371 * cbind(cospi(lat) * cospi(lon), cospi(lat) * sinpi(lon), sinpi(lat))
}

#' @rdname sites
#' @export
as.matrix.maxsim_sites <- function(x, ...) {
  x$coordinates
}

#' @export
format.maxsim_sites <- function(x, ...) {
  paste(count_of(nrow(x$coordinates), "site"), switch(x$kind,
    grid = paste("on a regular grid of", paste(lengths(x$axes), collapse = " x ")),
    lonlat = "in longitude and latitude",
    paste("in", count_of(ncol(x$coordinates), "dimension"))
  ))
}

#' @export
print.maxsim_sites <- function(x, ...) print_lines(x)
