#' Plot extremal coefficients
#'
#' For a model, the extremal coefficient against distance along the first axis; a max-id model has a
#' curve per level, and a second panel against the level.
#'
#' For a fit, the coefficients of the data ([empirical_extremal_coef()]) and of the model, as means
#' over pairs of sites at a like distance. Bars span the middle half of the pairs. An anisotropic
#' model is shown for three directions. The points should follow the lines.
#'
#' @param x A spatial model, or the result of [fit_maxima()].
#' @param distances The distances to show. The default goes to three times the range.
#' @param levels The unit Fréchet levels to show for a max-id model.
#' @param sites Sites whose pairs to show instead. A model that is not stationary needs them, unless
#'   it fixes its own.
#' @param ... Graphical parameters.
#' @return `x`, invisibly.
#' @examples
#' plot(model_brown_resnick(vario_power(2, 1.5)))
#' plot(model_scale_mixture(cor_powexp(1), alpha = 1, beta = 1, nu = 0.5))
#' @export
plot.maxsim_fit <- function(x, ...) {
  plot_binned_pairs(check_fit(x, "x"), list(...))
  invisible(x)
}

pair_axis <- function(sites, theta) {
  if (is.null(sites)) {
    return(list(values = theta, label = "extremal coefficient of the model"))
  }
  list(values = as.matrix(stats::dist(euclidean_coordinates(sites))), label = distance_label(sites))
}

distance_label <- function(sites) {
  unit <- if (identical(sites$kind, "lonlat")) "km" else c(sites$unit, crs_length_unit(sites$crs))
  paste0("distance (", if (is.null(unit)) "in the unit of the coordinates" else unit, ")")
}

#' @rdname plot.maxsim_fit
#' @export
plot.maxsim_model <- function(x, distances = NULL, levels = c(1, 10, 100), sites = NULL, ...) {
  model <- check_model(x)
  frame <- utils::modifyList(list(ylim = c(1, 2), ylab = "extremal coefficient"), list(...))
  if (!is.null(sites) || !is_stationary(model)) {
    sites <- check_model_sites(model, sites)
    theta <- extremal_coef(model, sites)
    across <- pair_axis(sites, col(theta))
    pairs <- upper.tri(theta)
    draw_with(graphics::plot.default, list(
      x = across$values[pairs], y = theta[pairs], col = line_colours()[1],
      xlab = if (is.null(sites)) "second variable of the pair" else across$label
    ), frame)
  } else {
    plot_coefficient_curves(model, distances, check_numbers(levels, "levels", above = 0), frame)
  }
  invisible(x)
}

# The extremal coefficients between the origin and points along the first axis.
coefficients_along <- function(model, distances, levels) {
  dimension <- ask_family(model, "dimension", max(NROW(anisotropy_matrix(model)), 1))
  sites <- as_sites(cbind(c(0, distances), matrix(0, length(distances) + 1, dimension - 1)))
  site <- rbind(1L, seq_along(distances) + 1L)
  vapply(levels, function(level) {
    level * c(exponent_at(site, array(1 / level, dim(site)), model, sites, 4096, 1))
  }, distances)
}

plot_coefficient_curves <- function(model, distances, levels, frame) {
  if (is.null(distances)) {
    reach <- c(model_kernel(model)$range, ask_family(model, "reach", 1))
    distances <- 3 * reach[1] * seq(0, 1, length.out = 61)^2
  }
  distances <- sort(check_numbers(distances, "distances", min = 0))
  style <- list(type = "l", lty = 1, lwd = 2, col = line_colours())
  panel <- function(x, y, ..., key = NULL) {
    draw_with(graphics::matplot, c(list(x = x, y = y, ...), style), frame)
    if (!is.null(key)) graphics::legend("bottomright", key, col = style$col, lwd = 2, bty = "n")
  }
  fitted <- attr(model, "fitted_at")
  across <- if (is.null(fitted)) "distance" else distance_label(fitted)
  model <- forget_units(model)
  if (!is_max_id(model)) {
    return(panel(distances, coefficients_along(model, distances, 1), xlab = across))
  }
  before <- graphics::par(mfrow = c(1, 2), mar = c(4, 4, 1, 1))
  on.exit(graphics::par(before))
  theta <- coefficients_along(model, distances, levels)
  panel(distances, theta, xlab = across, key = paste("level", levels))
  chosen <- signif(max(distances) * c(0.03, 0.1, 0.3), 2)
  grid <- 10^seq(-1, 4, by = 0.25)
  theta <- t(coefficients_along(model, chosen, grid))
  panel(grid, theta, xlab = "level", log = "x", key = paste("distance", chosen))
}
