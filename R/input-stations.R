# Stations that lie between the sites of a map.

# `at` as sites in the coordinates of `sites`. `given` are the names in the data.
check_stations <- function(at, given, model, sites) {
  if (!is.null(model_columns(model))) {
    abort("`at` needs a model that holds at any place, not one with a matrix. Leave it out.")
  }
  at <- with_id_column(at, given)
  in_degrees <- sites$kind == "lonlat" && !is_spatial(at) &&
    all(1:2 %in% earth_axis(colnames(at)))
  at <- if (in_degrees) renamed(lonlat_in_table(at), "lon", "at") else as_sites(at, "at")
  at <- convert_sites(renamed(sites_in_model_units(model, at), "sites", "at"), sites, "at")
  unit <- c(sites$unit, if (sites$kind != "lonlat") crs_length_unit(sites$crs))
  if (!is.null(at$unit) && !is.null(unit)) at <- rescale_sites(at, unit[1])
  check_alike(at, sites)
}

# For code that knows an argument by another name.
renamed <- function(code, from, to) {
  reword <- function(condition) {
    gsub(paste0("`", from, "`"), paste0("`", to, "`"), conditionMessage(condition), fixed = TRUE)
  }
  withCallingHandlers(code,
    maxsim_error = function(e) abort(reword(e)),
    maxsim_warning = function(w) {
      warn(reword(w))
      invokeRestart("muffleWarning")
    }
  )
}

check_alike <- function(at, sites) {
  if (!are_alike(at, sites)) {
    abort(
      "`at` has ", format(at), ", but `sites` has ", format(sites), ". Give both in the same ",
      "coordinates."
    )
  }
  axes <- match(tolower(coordinate_names(sites)), tolower(colnames(at$coordinates)))
  if (!anyNA(axes) && !anyDuplicated(axes)) at$coordinates <- at$coordinates[, axes, drop = FALSE]
  places <- lapply(list(at, sites), function(x) unname(x$coordinates))
  meets <- function(a, b) overlaps(apply(a, 2, range), b, sites$kind == "lonlat")
  spread <- vapply(places, function(x) any(x != rep(x[1, ], each = nrow(x))), NA)
  if (all(spread) && !meets(places[[1]], places[[2]]) && !meets(places[[2]], places[[1]])) {
    warn("`at` lies far from `sites`. Check that their coordinates have the same unit and order.")
  }
  at
}

# The map's `sites` and then those stations in `wanted` that lie on none, with the `rows` of all.
add_stations <- function(sites, at, wanted) {
  stations <- sites_at(at, wanted)
  rows <- matching_rows(euclidean_coordinates(stations), euclidean_coordinates(sites))
  between <- which(is.na(rows))
  rows[between] <- nrow(sites$coordinates) + seq_along(between)
  if (length(between) > 0) sites <- join_sites(sites, sites_at(stations, between))
  list(sites = sites, rows = rows)
}

# For each place, a row of `cells` that differs from it by no more than rounding, which a change
# of reference system adds to; else NA.
matching_rows <- function(places, cells) {
  extent <- apply(cells, 2, function(x) diff(range(x)))
  tolerance <- 1e-8 * max(extent) + 1e-14 * max(abs(cells))
  axis <- which.max(extent)
  sorted <- order(cells[, axis])
  from <- findInterval(places[, axis] - tolerance, cells[sorted, axis], left.open = TRUE)
  to <- findInterval(places[, axis] + tolerance, cells[sorted, axis])
  vapply(seq_len(nrow(places)), function(i) {
    near <- sorted[from[i] + seq_len(to[i] - from[i])]
    gap <- colSums(abs(t(cells[near, , drop = FALSE]) - places[i, ]))
    if (any(gap <= tolerance)) near[which.min(gap)] else NA_integer_
  }, 0L)
}

# Margins that differ between the sites say nothing of other places.
check_default_margins <- function(margins, at, sites) {
  same <- identical(unname(at$coordinates), unname(sites$coordinates))
  if (margins_size(margins) > 1 && !same) {
    abort("`margins` differ from site to site. Give those of the stations as `at_margins`.")
  }
}
