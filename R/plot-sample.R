#' Plot a sample
#'
#' Sites on a line give a curve per replicate. Sites in the plane give a map per replicate, with one
#' colour scale for all. Unit Fréchet values are shown on a log scale, so that their heavy tail
#' does not hide the rest.
#'
#' @param x The result of [simulate()][simulate.maxsim_model].
#' @param replicates The rows to show; by default the first six.
#' @param ... Graphical parameters for each panel, such as `main` or `xlab`.
#' @return `x`, invisibly.
#' @examples
#' model <- model_brown_resnick(vario_power(range = 10, smooth = 1.5))
#' plot(simulate(model, 2, seed = 1, sites = sites_grid(1:30, 1:30)))
#' plot(simulate(model, 3, seed = 1, sites = 1:100))
#' @export
plot.maxsim_sample <- function(x, replicates = seq_len(min(6, nrow(x$values))), ...) {
  if (nrow(x$values) == 0) abort("`x` has no replicates to plot. Simulate at least one.")
  replicates <- check_numbers(replicates, "replicates", min = 1, max = nrow(x$values))
  values <- x$values[replicates, , drop = FALSE]
  logged <- is_choice(x$margins, c("frechet", if (x$model$family != "location_mixture") "native"))
  # A sample that was stopped early may hold zeros.
  values[!is.finite(values) | (logged & values == 0)] <- NA
  sites <- if (is.null(x$sites)) as_sites(cbind(site = seq_len(ncol(values)))) else x$sites
  if (ncol(sites$coordinates) == 1) {
    plot_curves(values, sites, logged, list(...))
  } else {
    plot_maps(values, sites, logged, paste("Replicate", replicates), list(...))
  }
  invisible(x)
}

# Blue, vermilion, green, orange, purple and black, of Okabe and Ito.
line_colours <- function() {
  unname(grDevices::palette.colors(8)[c(6, 7, 4, 2, 8, 1)])
}

draw_with <- function(draw, defaults, chosen) {
  do.call(draw, utils::modifyList(defaults, chosen))
}

plot_curves <- function(values, sites, logged, chosen) {
  along <- order(sites$coordinates)
  draw_with(graphics::matplot, list(
    x = sites$coordinates[along], y = t(values)[along, , drop = FALSE],
    type = if (length(along) > 1) "l" else "p", lty = 1, pch = 16,
    col = line_colours(), log = if (logged) "y" else "",
    xlab = coordinate_names(sites), ylab = "value"
  ), chosen)
}

plot_maps <- function(values, sites, logged, titles, chosen) {
  if (ncol(sites$coordinates) > 2) {
    abort("`x` has sites in ", ncol(sites$coordinates), " dimensions. Plot as.data.frame(x).")
  }
  shown <- if (logged) log10(values) else values
  limits <- range(shown, na.rm = TRUE)
  if (diff(limits) < 1e-9) limits <- limits + c(-0.5, 0.5)
  palette <- grDevices::hcl.colors(128, "viridis")
  breaks <- seq(limits[1], limits[2], length.out = length(palette) + 1)

  before <- graphics::par(no.readonly = TRUE)
  on.exit(graphics::par(before))
  shape <- sort(grDevices::n2mfrow(nrow(values)))
  panels <- matrix(seq_len(prod(shape)), shape[1], byrow = TRUE)
  panels[panels > nrow(values)] <- 0
  widths <- c(rep(1, shape[2]), graphics::lcm(2.5))
  graphics::layout(cbind(panels, nrow(values) + 1), widths = widths)
  graphics::par(mar = c(3, 3, 2, 0.5), mgp = c(1.8, 0.6, 0))
  for (i in seq_len(nrow(values))) {
    shade <- findInterval(shown[i, ], breaks, all.inside = TRUE)
    plot_map(shade, palette, sites, utils::modifyList(list(main = titles[i]), chosen))
  }
  plot_colour_key(breaks, palette, logged)
}

plot_map <- function(shade, palette, sites, chosen) {
  place <- sites$coordinates
  labels <- coordinate_names(sites)
  stretch <- if (sites$kind == "lonlat") 1 / max(cospi(mean(place[, 2]) / 180), 0.1) else 1
  frame <- list(xlab = labels[1], ylab = labels[2], asp = stretch, bty = "n")
  if (sites$kind != "grid" || min(lengths(sites$axes)) < 2) {
    size <- min(2, max(0.3, 30 / sqrt(nrow(place))))
    points <- list(x = place[, 1], y = place[, 2], col = palette[shade], pch = 16, cex = size)
    return(draw_with(graphics::plot.default, c(frame, points), chosen))
  }
  even <- lapply(sites$axes, function(axis) seq(min(axis), max(axis), length.out = length(axis)))
  cells <- matrix(shade, length(even$x))[order(sites$axes$x), order(sites$axes$y)]
  raster <- identical(grDevices::dev.capabilities("rasterImage")$rasterImage, "yes")
  draw_with(graphics::image, c(frame, even, list(
    z = cells, col = palette, breaks = 0:length(palette) + 0.5, useRaster = raster
  )), chosen)
}

plot_colour_key <- function(breaks, palette, logged) {
  graphics::par(mar = c(3, 0.5, 2, 3.5))
  graphics::plot.new()
  graphics::plot.window(c(0, 1), range(breaks), xaxs = "i", yaxs = "i")
  graphics::rect(0, breaks[-length(breaks)], 1, breaks[-1], col = palette, border = palette)
  ticks <- grDevices::axisTicks(range(breaks), log = logged)
  graphics::axis(4, at = if (logged) log10(ticks) else ticks, labels = ticks, las = 1)
}
