# Each site's whole `index` on each axis, and the `step`s; NULL unless that holds within `tolerance`
# steps.
find_lattice <- function(coordinates, tolerance = 1e-8) {
  axes <- lapply(seq_len(ncol(coordinates)), function(d) {
    x <- coordinates[, d] - min(coordinates[, d])
    gaps <- diff(sort(unique(x)))
    gaps <- gaps[gaps > 1e-9 * max(x)]
    step <- if (length(gaps) > 0) max(x) / round(max(x) / min(gaps)) else 1
    index <- round(x / step)
    if (max(abs(x / step - index)) < tolerance) list(index = index, step = step)
  })
  if (any(vapply(axes, is.null, NA))) {
    return(NULL)
  }
  index <- do.call(cbind, lapply(axes, `[[`, "index"))
  long <- which(apply(index, 2, max) > 0)
  if (length(long) > 0 && prod(apply(index, 2, max) + 1) < min(100 * nrow(index), 5e8)) {
    step <- diag(vapply(axes, `[[`, 0, "step"), length(axes))
    list(index = index[, long, drop = FALSE], step = step[long, , drop = FALSE])
  }
}

# Sites in the plane as the cells of an image: each one's `index` from 1, and the edges `x` and `y`.
# NULL unless they lie on a grid as far as the eye can tell.
find_cells <- function(coordinates) {
  grid <- find_lattice(coordinates, 1e-2)
  if (identical(ncol(grid$index), 2L)) {
    edges <- lapply(c(x = 1, y = 2), function(d) {
      min(coordinates[, d]) + grid$step[d, d] * (0:(max(grid$index[, d]) + 1) - 0.5)
    })
    c(list(index = grid$index + 1), edges)
  }
}
