#' Plot fitted margins
#'
#' Shows whether the margins fit: as a whole, at each site, and in the tail that return levels
#' come from.
#'
#' * `"pooled"`: a quantile plot of all residuals, on the Gumbel scale. They should follow the line.
#' * `"sites"`: the same with a curve per site. A site that fits stays mostly inside the band, which
#'   holds 95% of the values of a record of the usual length. The worst sites are named.
#' * `"levels"`: for some sites, the return level against the period, with its 95% interval and the
#'   data. Where the margins change with time, both are for the last row's time.
#' * `"stability"`, for a fit with a `threshold`, and on its own: the location, scale and shape, as
#'   means over the sites and times, with 95% intervals. They are fitted again at thresholds that
#'   from 4 times to an eighth as many values exceed. Choose the lowest above which they agree.
#'
#' @param x The result of [fit_margins()].
#' @param which The panels to draw.
#' @param sites The sites for `"levels"`, by name or number. By default there are four, from the
#'   best fitted to the worst.
#' @param ... Graphical parameters for each panel.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' stations <- data.frame(height = 1:8 * 100)
#' truth <- margins_gev(20 + 0.02 * stations$height, 5, 0.1)
#' x <- rmaxima(50, model_logistic(0.7, 8), margins = truth)
#' plot(fit_margins(x, stations, ~height))
#' plot(fit_margins(x), "sites") # without the covariate
#'
#' daily <- matrix(rgamma(4 * 3650, 0.3, 0.1), ncol = 4)
#' plot(fit_margins(daily, threshold = 15, per_block = 365), "stability")
#' @export
plot.maxsim_margins_fit <- function(x, which = c("pooled", "sites", "levels"), sites = NULL, ...) {
  fit <- check_fit(x, "x")
  if (identical(which, "stability")) {
    plot_margin_stability(fit, list(...))
  } else {
    if ("stability" %in% which) abort("\"stability\" has panels of its own. Ask for it alone.")
    for (panel in which) check_choice(panel, "which", c("pooled", "sites", "levels", "stability"))
    plot_margin_panels(fit, which, sites, list(...))
  }
  invisible(x)
}

plot_margin_panels <- function(fit, which, sites, chosen) {
  gumbel <- log(residuals(fit))
  colnames(gumbel) <- column_labels(gumbel)
  misfit <- site_misfits(gumbel)
  if (length(misfit) == 1 && length(which) > 1) which <- setdiff(which, "sites")
  if (is.null(sites)) sites <- misfit[unique(round(seq(1, length(misfit), length.out = 4)))]
  at <- if (is.character(sites)) positions_in(sites, colnames(gumbel)) else sites
  if (!all(at %in% misfit)) abort_argument("sites", "among the fit's sites that have data", sites)
  count <- sum(c("pooled", "sites") %in% which) + ("levels" %in% which) * length(at)
  if (count > 1) {
    before <- open_panels(count)
    on.exit(graphics::par(before))
  }
  if ("pooled" %in% which) plot_pooled_quantiles(gumbel, chosen)
  if ("sites" %in% which) plot_site_quantiles(gumbel, misfit, chosen)
  if ("levels" %in% which) plot_return_levels(fit, gumbel, at, chosen)
}

plot_margin_stability <- function(fit, chosen) {
  if (is.null(fit[["threshold"]])) {
    abort("\"stability\" is for a fit to exceedances. Give fit_margins() a `threshold`.")
  }
  x <- fit$arguments$x
  shares <- mean(x > rep(fit$threshold, each = nrow(x)), na.rm = TRUE) * 2^c(2, 1, -1, -2, -3)
  level <- function(x, share) stats::quantile(x, 1 - share, na.rm = TRUE, names = FALSE)
  thresholds <- lapply(shares[shares < 1], function(share) {
    if (length(fit$arguments$threshold) == 1) level(x, share) else apply(x, 2, level, share)
  })
  fits <- refits_at(fit, append(thresholds, list(fit$threshold), length(thresholds) - 3))
  label <- if (length(fit$arguments$threshold) == 1) "threshold" else "mean threshold"
  plot_stability(lapply(fits, mean_parameters), fits, fit, list(xlab = label), chosen)
}

# The location, the scale and the shape at the mean of their linear predictors, with intervals.
mean_parameters <- function(fit) {
  model <- gev_model_of(fit)
  cells <- which(!is.na(model$x))
  known <- !is.na(diag(fit$covariance))
  means <- vapply(cell_parameters(model, fit$estimate, cells), mean, 0)
  gradients <- vapply(1:3, function(k) {
    c(cell_scores(model, cells, as.list(1:3 == k), rep(1, length(cells)), 1)) / length(cells)
  }, fit$estimate)
  gradients <- matrix(gradients, ncol = 3)
  used <- gradients[known, , drop = FALSE]
  se <- sqrt(colSums(used * fit$covariance[known, known] %*% used))
  reach <- se * interval_quantiles(fit, gradients, 0.95)
  table <- rbind(location = 0, scale = 0, shape = numeric(3)) + means + outer(reach, c(0, -1, 1))
  table["scale", ] <- exp(table["scale", ])
  table
}

# Medians of the order statistics.
plotting_positions <- function(n) {
  (seq_len(n) - 0.3175) / (n + 0.365)
}

gumbel_quantiles <- function(p) -log(-log(p))

# The sites that have data, from the best fitted to the worst by the Cramer-von Mises distance.
site_misfits <- function(gumbel) {
  distance <- apply(exp(-exp(-gumbel)), 2, function(u) {
    if (all(is.na(u))) NA else sum((sort(u) - plotting_positions(sum(!is.na(u))))^2)
  })
  order(distance, na.last = NA)
}

quantile_frame <- function(x, y, main, chosen) {
  draw_with(graphics::plot.default, list(
    x = range(x), y = range(x, y, finite = TRUE), type = "n", main = main, bty = "l",
    xlab = "Gumbel quantile", ylab = "residual"
  ), chosen)
}

plot_pooled_quantiles <- function(gumbel, chosen) {
  found <- sort(gumbel)
  expected <- gumbel_quantiles(plotting_positions(length(found)))
  quantile_frame(expected, found, if (ncol(gumbel) > 1) "All sites pooled" else "Quantiles", chosen)
  graphics::abline(0, 1, col = "grey50")
  # Points that would cover each other are drawn once.
  shown <- !duplicated(round(expected, 2))
  graphics::points(expected[shown], found[shown], pch = 16, cex = 0.9, col = line_colours()[1])
}

plot_site_quantiles <- function(gumbel, misfit, chosen) {
  counts <- colSums(!is.na(gumbel))
  usual <- ceiling(stats::median(counts[misfit]))
  rank <- seq_len(usual)
  band <- gumbel_quantiles(stats::qbeta(
    rep(c(0.025, 0.975), each = usual), c(rank, rev(rank)), c(rev(rank), rank)
  ))
  quantile_frame(
    gumbel_quantiles(plotting_positions(max(counts))), c(gumbel, band), "Each site", chosen
  )
  worst <- rev(utils::tail(misfit, 3))
  draw <- function(j, ...) {
    graphics::lines(gumbel_quantiles(plotting_positions(counts[j])), sort(gumbel[, j]), ...)
  }
  shade <- grDevices::grey(0.35, alpha = clamp(8 / length(misfit), c(0.08, 0.6)))
  for (j in setdiff(misfit, worst)) draw(j, col = shade)
  graphics::polygon(gumbel_quantiles(plotting_positions(usual))[c(rank, rev(rank))], band, lty = 2)
  for (k in seq_along(worst)) draw(worst[k], col = line_colours()[k + 1], lwd = 2)
  graphics::legend("topleft", colnames(gumbel)[worst],
    col = line_colours()[seq_along(worst) + 1], lwd = 2, bty = "n", title = "worst"
  )
}

plot_return_levels <- function(fit, gumbel, at, chosen) {
  last <- take_rows(fit$times, max(which(complete_rows(fit$times) & rowSums(!is.na(gumbel)) > 0)))
  blocks <- count_replicates(fit$x) / c(fit[["per_block"]], 1)[1]
  period <- exp(seq(log(1.02), log(max(200, 4 * blocks)), length.out = 40))
  levels <- return_level(fit, period, times = last)
  margins <- as.data.frame(predict(fit, times = last))
  for (j in at) {
    own <- levels[seq(j, nrow(levels), by = ncol(gumbel)), ]
    here <- margins[min(j, nrow(margins)), ]
    seen <- observed_levels(fit, gumbel, j)
    found <- from_frechet(seen$z, margins_gev(here$loc, here$scale, here$shape))
    draw_with(graphics::plot.default, list(
      x = range(period), y = range(found, own[c("estimate", "lower", "upper")], finite = TRUE),
      type = "n", log = "x", bty = "l", xlab = "return period", ylab = "return level",
      main = if (ncol(gumbel) > 1) paste("Site", colnames(gumbel)[j]) else "Return levels"
    ), chosen)
    graphics::polygon(
      c(period, rev(period)), c(own$lower, rev(own$upper)), col = "grey88", border = NA
    )
    graphics::lines(period, own$estimate, col = line_colours()[1], lwd = 2)
    graphics::points(seen$period, found, pch = 16, cex = 0.9)
  }
}

# A site's values `z` on the unit Frechet scale of a block, and the `period` that their ranks give.
observed_levels <- function(fit, gumbel, site) {
  z <- exp(sort(gumbel[, site]))
  if (is.null(fit[["threshold"]])) {
    return(list(z = z, period = 1 / (1 - plotting_positions(length(z)))))
  }
  cells <- which(!is.na(gumbel) & col(gumbel) == site)
  z <- exp(sort(cell_logs(gev_model_of(fit), fit$estimate, cells, fit$x[cells])$log_z))
  rate <- (rev(seq_along(z)) - 0.3175) * fit$per_block / sum(!is.na(fit$x[, site]))
  shown <- rate < max(4, min(rate) * 10)
  list(z = z[shown], period = -1 / expm1(-rate[shown]))
}
