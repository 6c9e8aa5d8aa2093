#' Plot a fit to exceedances
#'
#' Two pictures by which to judge the model and to choose the threshold.
#'
#' * `"dependence"`: the tail dependence \eqn{\chi}, the chance that one site exceeds a high level
#'   given that another does, in bins of distance. The line is the model's, which is the same at all
#'   levels. The points are the data's, at the threshold and at two higher levels. If they sink as
#'   the level rises, the threshold is too low or the extremes are independent in the limit. An
#'   anisotropic model has a panel for each of three directions.
#' * `"stability"`: each parameter with its 95% interval, fitted again at other thresholds. Choose
#'   the lowest threshold above which they agree.
#'
#' If `x` was fitted to a list of events that another risk than `"max"` selected, the first panel
#' shows instead how much of their shares in an event two sites have in common, in the data and in
#' events simulated from the fit. For a sum or a mean with one threshold, that is \eqn{\chi} too.
#'
#' @param x The result of [fit_exceedances()].
#' @param which `"dependence"` or `"stability"`.
#' @param factors For `"stability"`, the thresholds to try, as multiples of the fit's own.
#' @param ... Graphical parameters for each panel.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' sites <- matrix(runif(24, 0, 50), 12)
#' model <- model_brown_resnick(vario_power(30))
#' fit <- fit_exceedances(rmaxima(3000, model, sites), model, sites, estimator = "pairs")
#' plot(fit)
#' plot(fit, "stability")
#' @export
plot.maxsim_exceedances_fit <- function(x, which = "dependence", factors = 2^(-1:3), ...) {
  fit <- check_fit(x, "x")
  if (check_choice(which, "which", c("dependence", "stability")) == "dependence") {
    plot_tail_dependence(fit, list(...))
  } else {
    plot_event_stability(fit, sort(check_numbers(factors, "factors", above = 0)), list(...))
  }
  invisible(x)
}

plot_event_stability <- function(fit, factors, chosen) {
  if (is_event_list(fit)) factors <- union(1, factors[factors > 1])
  fits <- refits_at(fit, lapply(factors, `*`, fit$threshold))
  tables <- lapply(fits, function(refit) {
    cbind(coef(refit), wald_intervals(refit, names(coef(refit)), 0.95))
  })
  plot_stability(tables, fits, fit, list(xlab = "threshold on the Pareto scale", log = "x"), chosen)
}

is_event_list <- function(fit) {
  identical(fit$margins, "pareto") && fit$share > 0.5
}

# Those of the fits that succeed.
refits_at <- function(fit, thresholds) {
  fits <- lapply(thresholds, function(threshold) {
    if (identical(threshold, fit$threshold)) {
      return(fit)
    }
    tryCatch(suppressWarnings(update(fit, threshold = threshold)), maxsim_error = function(e) NULL)
  })
  fits <- Filter(function(refit) isTRUE(refit$convergence$converged), fits)
  if (length(fits) < 2) abort("Fewer than two of these thresholds give a fit. Try others.")
  fits
}

# Each table has a row per parameter: its estimate, and the ends of its interval.
plot_stability <- function(tables, fits, fit, frame, chosen) {
  level <- function(fit) mean(fit$threshold[colSums(!is.na(fit$x)) > 0], na.rm = TRUE)
  at <- vapply(fits, level, 0)
  names <- utils::head(rownames(tables[[1]]), 9)
  if (length(names) > 1) {
    before <- open_panels(length(names))
    on.exit(graphics::par(before))
  }
  for (name in names) {
    values <- vapply(tables, function(table) table[name, ], numeric(3))
    draw_with(graphics::plot.default, c(frame, list(
      x = range(at), y = range(values, finite = TRUE), type = "n", bty = "l", ylab = name
    )), chosen)
    graphics::abline(v = level(fit), col = "grey70", lty = 3)
    graphics::segments(at, values[2, ], y1 = values[3, ], col = line_colours()[1])
    graphics::lines(at, values[1, ], type = "o", pch = 16, col = line_colours()[1])
  }
}

plot_tail_dependence <- function(fit, chosen) {
  pairs <- shown_pairs(ncol(fit$x), fit$sites)
  views <- if (is_event_list(fit) && fit$risk != "max") shape_views(fit) else level_views(fit)
  sums <- lapply(views$data, overlap_sums, pairs)
  pairs$model <- if (is.null(views$model)) {
    2 - c(exponent_at(t(pairs[1:2]), array(1, c(2, nrow(pairs))), fit$model, fit$sites, NULL, 1))
  } else {
    do.call(`/`, unname(overlap_sums(views$model, pairs)))
  }
  if (is.null(fit$sites)) pairs$distance <- rank(-sums[[1]]$both, ties.method = "first")
  groups <- split(seq_len(nrow(pairs)), pair_directions(fit, pairs), drop = TRUE)
  if (length(groups) > 1) {
    before <- open_panels(length(groups))
    on.exit(graphics::par(before))
  }
  across <- if (is.null(fit$sites)) "pair, in order of dependence" else distance_label(fit$sites)
  for (k in seq_along(groups)) {
    own <- groups[[k]]
    draw_with(graphics::plot.default, list(
      x = range(0, pairs$distance), y = 0:1, type = "n", bty = "l", main = names(groups)[k],
      xlab = across, ylab = views$label
    ), chosen)
    draw_binned_overlaps(pairs[own, ], lapply(sums, `[`, own, ))
  }
}

draw_binned_overlaps <- function(pairs, sums) {
  bin <- distance_bins(pairs$distance, 14)
  total <- function(x) c(rowsum(x, bin))
  distance <- total(pairs$distance) / c(table(bin))
  graphics::lines(distance, total(pairs$model) / c(table(bin)), lwd = 2)
  colours <- line_colours()[seq_along(sums)]
  for (k in seq_along(sums)) {
    found <- total(sums[[k]]$both) / total(sums[[k]]$either)
    graphics::points(distance, found, pch = 14 + k, col = colours[k])
  }
  graphics::legend("topright", c("model", names(sums)),
    pch = c(NA, 14 + seq_along(sums)), lwd = c(2, rep(NA, length(sums))), col = c("black", colours),
    bty = "n"
  )
}

# For each pair, over the rows that have both: the sum of their minimum, and that of their mean.
overlap_sums <- function(x, pairs) {
  x <- x[rowSums(x, TRUE) > 0, , drop = FALSE]
  sums <- mapply(function(a, b) {
    c(sum(pmin(x[, a], x[, b]), na.rm = TRUE), sum(x[, a] + x[, b], na.rm = TRUE) / 2)
  }, pairs$first, pairs$second)
  data.frame(both = sums[1, ], either = sums[2, ])
}

# Which values exceed each of some levels.
level_views <- function(fit) {
  y <- events_problem_of(fit)$y
  levels <- c(1, 4, 16) * if (fit$risk == "max") max(fit$threshold) else 1 / fit$share
  levels <- levels[levels == levels[1] | vapply(levels, function(u) sum(y > u, na.rm = TRUE), 0) >
    5 * ncol(y)]
  names(levels) <- if (is_event_list(fit)) {
    paste("data above", signif(levels, 3))
  } else {
    paste0("data, top ", signif(100 / levels, 2), "%")
  }
  list(data = lapply(levels, function(u) y > u), label = "tail dependence")
}

# Each site's share in the events, in all of them and in the largest.
shape_views <- function(fit) {
  restore_stream <- use_seed(1)
  on.exit(restore_stream())
  shares <- function(y) y / rowSums(y, TRUE)
  events <- events_problem_of(fit)$events
  data <- list(
    "data, all events" = shares(fit$x),
    "data, top quarter" = shares(fit$x[rank(-events$size) <= nrow(fit$x) / 4, , drop = FALSE])
  )
  drawn <- rpareto_process(2000, fit$model, fit$sites, fit$risk, threshold = fit$threshold)
  list(data = data, model = shares(drawn), label = "share in common")
}
