#' Results as sf points or terra rasters
#'
#' Puts values at [sites] back on the map. Sites that came from `sf` or `terra` keep their reference
#' system, and a raster keeps its extent and its masked cells.
#'
#' @param x A sample; a matrix with a row per replicate or statistic, and a column per site; or a
#'   vector with a value per site.
#' @param sites Sites in the plane or on the Earth. Those of a sample are the default. For
#'   `to_raster()` they must be cells of a regular grid.
#' @return `to_sf()` returns an `sf` data frame with a point per site and a column per row of `x`.
#'   `to_raster()` returns a `SpatRaster` with a layer per row of `x`.
#' @examplesIf requireNamespace("sf", quietly = TRUE) && requireNamespace("terra", quietly = TRUE)
#' land <- terra::rast(matrix(ifelse(outer(1:20, 1:20, "+") > 12, 1, NA), 20))
#' z <- rmaxima(100, model_brown_resnick(vario_power(10)), land)
#' terra::plot(to_raster(colMeans(z > 10), land))
#'
#' cities <- sites_lonlat(c(Paris = 2.35, Rome = 12.5), c(48.86, 41.9))
#' to_sf(simulate(model_brown_resnick(vario_power(2000)), 3, sites = cities))
#' @export
to_sf <- function(x, sites = NULL) {
  need_package("sf")
  map <- check_map(x, sites)
  points <- sf::st_as_sf(as.data.frame(unname(map$sites$coordinates)), coords = 1:2)
  crs <- if (is.null(map$crs)) sf::NA_crs_ else sf::st_crs(map$crs)
  geometry <- sf::st_set_crs(sf::st_geometry(points), crs)
  result <- sf::st_sf(as.data.frame(map$values), geometry = geometry)
  names <- rownames(map$sites$coordinates)
  if (!is.null(names)) rownames(result) <- make.unique(names)
  result
}

#' @rdname to_sf
#' @export
to_raster <- function(x, sites = NULL) {
  need_package("terra")
  map <- check_map(x, sites)
  frame <- map$sites$raster
  if (is.null(frame)) frame <- enclosing_raster(map$sites$coordinates)
  raster <- terra::rast(
    terra::ext(frame$extent),
    nrows = frame$rows, ncols = frame$columns, nlyrs = ncol(map$values), crs = c(map$crs, "")[1]
  )
  cells <- matrix(NA_real_, terra::ncell(raster), ncol(map$values))
  cells[terra::cellFromXY(raster, map$sites$coordinates), ] <- map$values
  stats::setNames(terra::setValues(raster, cells), colnames(map$values))
}

need_package <- function(name) {
  if (!requireNamespace(name, quietly = TRUE)) {
    abort("This needs the package ", name, ". Install it with install.packages(\"", name, "\").")
  }
}

# The `values` with a row per site, the `sites`, and their `crs` if it is known.
check_map <- function(x, sites) {
  if (is.null(sites) && !missing(x) && inherits(x, "maxsim_sample")) sites <- x$sites
  if (is.null(sites)) abort("`sites` is missing. Give the sites that the values belong to.")
  sites <- as_sites(sites)
  if (ncol(sites$coordinates) != 2) abort("A map needs two coordinates, not ", format(sites), ".")
  values <- t(check_rows(x, "x", NULL, sites, observed = FALSE))
  if (ncol(values) == 0) abort("`x` has no rows to map. Simulate at least one.")
  layers <- colnames(values)
  if (is.null(layers)) layers <- paste0("value", if (ncol(values) > 1) seq_len(ncol(values)))
  dimnames(values) <- list(NULL, make.unique(layers))
  crs <- if (is.null(sites$crs) && sites$kind == "lonlat") "EPSG:4326" else sites$crs
  list(values = values, sites = sites, crs = crs)
}

enclosing_raster <- function(coordinates) {
  cells <- find_cells(coordinates)
  if (is.null(cells)) abort("`sites` are not the cells of a regular grid. Use to_sf().")
  list(
    rows = length(cells$y) - 1, columns = length(cells$x) - 1,
    extent = c(range(cells$x), range(cells$y))
  )
}

is_spatial <- function(x) {
  inherits(x, c("sf", "sfc", "SpatVector", "SpatRaster"))
}

# The `sites` of a spatial object, and its `attributes` with a row for each.
read_spatial <- function(x, name) {
  need_package(if (isS4(x)) "terra" else "sf")
  read <- if (inherits(x, "SpatRaster")) read_raster else if (isS4(x)) read_vector else read_sf
  parts <- read(x, name)
  if (NROW(parts$coordinates) == 0) abort("`", name, "` has no site: it is empty, or all masked.")
  coordinates <- unname(as.matrix(parts$coordinates))
  sites <- if (isTRUE(parts$geographic)) {
    sites_lonlat(coordinates[, 1], coordinates[, 2])
  } else {
    new_sites("points", check_coordinates(coordinates, name))
  }
  colnames(sites$coordinates) <- coordinate_names(sites)
  if (!is.na(parts$crs) && nzchar(parts$crs)) sites$crs <- parts$crs
  sites$raster <- parts$raster
  if (is.null(parts$raster)) sites <- with_labels(sites, row_labels(parts$attributes))
  list(sites = sites, attributes = parts$attributes)
}

check_point_types <- function(types, name) {
  other <- setdiff(as.character(types), c("POINT", "points"))
  if (length(other) > 0) {
    abort("`", name, "` must hold points, not ", other[1], ". Take centroids, or make a raster.")
  }
}

read_sf <- function(x, name) {
  check_point_types(sf::st_geometry_type(x), name)
  coordinates <- sf::st_coordinates(x)
  list(
    coordinates = coordinates[, intersect(c("X", "Y", "Z"), colnames(coordinates)), drop = FALSE],
    # Its warning of coordinates out of range is an error of sites_lonlat().
    geographic = suppressWarnings(sf::st_is_longlat(x)), crs = sf::st_crs(x)$wkt,
    attributes = if (is.data.frame(x)) sf::st_drop_geometry(x) else data.frame()
  )
}

read_vector <- function(x, name) {
  check_point_types(terra::geomtype(x), name)
  list(
    coordinates = terra::crds(x), geographic = terra::is.lonlat(x, warn = FALSE),
    crs = terra::crs(x), attributes = terra::values(x)
  )
}

read_raster <- function(x, name) {
  count <- terra::ncell(x)
  check_memory(8 * count * terra::nlyr(x), paste("A raster of", count_of(count, "cell")), "Crop it")
  values <- if (terra::hasValues(x)) terra::values(x, dataframe = TRUE) else data.frame()
  cells <- if (length(values) > 0) which(!is.na(values[[1]])) else seq_len(count)
  list(
    coordinates = terra::xyFromCell(x, cells), geographic = terra::is.lonlat(x, warn = FALSE),
    crs = terra::crs(x), attributes = if (length(values) > 0) values[cells, , drop = FALSE],
    raster = list(rows = nrow(x), columns = ncol(x), extent = unname(as.vector(terra::ext(x))))
  )
}
