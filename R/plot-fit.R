# The picture of a dependence fit: extremal coefficients in bins of distance and direction.

plot_binned_pairs <- function(fit, chosen) {
  if (ncol(fit$x) < 2) abort("`x` is a fit at one site, and so has no pairs to show.")
  pairs <- compared_pairs(fit)
  if (nrow(pairs) == 0) abort("No two sites of `x` have enough rows in common to compare.")
  groups <- split(pairs, pair_directions(fit, pairs), drop = TRUE)
  bins <- lapply(groups, bin_pairs, if (length(groups) > 1) 10 else 16)
  all <- do.call(rbind, bins)
  draw_with(graphics::plot.default, list(
    x = range(all$distance, if (!is.null(fit$sites)) 0), type = "n", bty = "l",
    y = range(1, 2, all[c("data", "low", "high")]), ylab = "extremal coefficient",
    xlab = if (is.null(fit$sites)) {
      "pair, in order of its coefficient"
    } else {
      distance_label(fit$sites)
    }
  ), chosen)
  graphics::abline(h = 2, col = "grey70", lty = 3)
  colours <- line_colours()[seq_along(bins)]
  for (k in seq_along(bins)) {
    bin <- bins[[k]]
    graphics::segments(
      bin$distance, bin$low, y1 = bin$high, col = grDevices::adjustcolor(colours[k], 0.45)
    )
    graphics::lines(bin$distance, bin$model, col = colours[k], lwd = 2)
    graphics::points(bin$distance, bin$data, pch = 21, bg = "white", col = colours[k], lwd = 1.5)
  }
  several <- length(bins) > 1
  graphics::legend("bottomright", c("data", "model", if (several) names(bins)),
    pch = c(1, NA, rep(15, several * length(bins))),
    lwd = c(NA, 2, rep(NA, several * length(bins))),
    col = c(rep(if (several) "grey30" else colours, 2), colours), bty = "n"
  )
}

# Some pairs, with their `distance`. Enough of them are close, where dependence changes fastest.
shown_pairs <- function(n, sites) {
  columns <- unique(round(seq(1, n, length.out = min(n, 1000))))
  pairs <- matrix(columns[all_pairs(length(columns))], 2)
  distance <- if (is.null(sites)) numeric(ncol(pairs)) else pair_distances(sites, pairs)
  kept <- unique(order(distance)[ceiling(ncol(pairs) * seq(0, 1, length.out = 4001)[-1]^2)])
  data.frame(first = pairs[1, kept], second = pairs[2, kept], distance = distance[kept])
}

# Those pairs, with their `madogram` in the data and their coefficient in the `model`.
compared_pairs <- function(fit) {
  shown <- shown_pairs(ncol(fit$x), fit$sites)
  pairs <- rbind(shown$first, shown$second)
  columns <- sort(unique(c(pairs)))
  if (nrow(fit$x) >= 10) {
    theta <- .Call(C_empirical_coef, list(
      x = fit$x[, columns], rows = nrow(fit$x), columns = length(columns)
    ))[matrix(match(t(pairs), columns), ncol = 2)]
    # Ranks among m rows make the madogram too small by about one part in m.
    shared <- colSums(!is.na(fit$x[, pairs[1, ], drop = FALSE] + fit$x[, pairs[2, ], drop = FALSE]))
    madogram <- (theta - 1) / (theta + 1) * shared / (shared - 1)
    madogram[shared < 5] <- NA
  } else {
    # So few rows have no ranks to speak of, but their margins are known.
    u <- exp(-1 / fit$x)
    madogram <- colMeans(abs(u[, pairs[1, ], drop = FALSE] - u[, pairs[2, ], drop = FALSE]), TRUE)
  }
  # At the median, for a model whose coefficient changes with the level.
  model <- exponent_at(pairs, array(log(2), dim(pairs)), fit$model, fit$sites, NULL, 1) / log(2)
  if (is.null(fit$sites)) shown$distance <- rank(madogram, ties.method = "first")
  stats::na.omit(data.frame(shown, madogram = madogram, model = c(model), own = nrow(fit$x) >= 10))
}

pair_directions <- function(fit, pairs) {
  metric <- anisotropy_matrix(fit$model)
  if (!identical(dim(metric), c(2L, 2L)) || nrow(pairs) < 12) {
    return(character(nrow(pairs)))
  }
  axis <- eigen(crossprod(metric), symmetric = TRUE)$vectors[, 2]
  angle <- reduce_angle(atan2(axis[2], axis[1]), pi)
  lag <- fit$sites$coordinates[pairs$first, ] - fit$sites$coordinates[pairs$second, ]
  off <- abs(reduce_angle(atan2(lag[, 2], lag[, 1]) - angle, pi))
  names <- c(sprintf("along the long axis (%.0f\u00b0)", angle * 180 / pi), "diagonal", "across it")
  factor(names[1 + findInterval(off, c(1, 2) * pi / 6)], names)
}

# Bins are narrower at short distances.
distance_bins <- function(distance, most) {
  ceiling(most * (distance / max(distance))^0.7)
}

# The madogram is averaged, since its coefficient is a ratio.
bin_pairs <- function(pairs, most) {
  coefficient <- function(madogram) (1 + madogram) / (1 - madogram)
  bins <- split(pairs, distance_bins(pairs$distance, most))
  bins <- bins[vapply(bins, nrow, 0L) >= min(5, nrow(pairs) / 40)]
  do.call(rbind, lapply(bins, function(bin) {
    centre <- mean(bin$madogram)
    half <- if (bin$own[1]) stats::quantile(bin$madogram, c(0.25, 0.75), names = FALSE) else centre
    data.frame(
      distance = mean(bin$distance), data = coefficient(centre), model = mean(bin$model),
      low = coefficient(min(half)), high = coefficient(max(half))
    )
  }))
}
