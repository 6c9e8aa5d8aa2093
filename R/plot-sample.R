#' Plot a sample
#'
#' Sites on a line give a curve per replicate. Sites in the plane give a map per replicate, with one
#' colour scale for all. Unit Fréchet values are shown on a log scale, so that their heavy tail
#' does not hide the rest.
#'
#' With `what = "hits"`, sites whose maxima come from one function share a colour, which shows the
#' storm cells. Colours repeat after eight storms; on a grid, lines part the cells.
#'
#' @param x The result of [simulate()][simulate.maxsim_model].
#' @param replicates The rows to show; by default the first six.
#' @param what `"values"` or `"hits"`.
#' @param ... Graphical parameters for each panel, such as `main` or `xlab`.
#' @param key The title of the colour bar, such as `"mm"`; by default the kind of margins.
#' @return `x`, invisibly.
#' @examples
#' model <- model_brown_resnick(vario_power(range = 10, smooth = 1.5))
#' sample <- simulate(model, 2, seed = 1, sites = sites_grid(1:30, 1:30))
#' plot(sample)
#' plot(sample, what = "hits")
#' plot(simulate(model, 3, seed = 1, sites = 1:100))
#' @export
plot.maxsim_sample <- function(x, replicates = seq_len(min(6, nrow(x$values))), what = "values",
                               ..., key = NULL) {
  if (nrow(x$values) == 0) abort("`x` has no replicates to plot. Simulate at least one.")
  replicates <- check_numbers(replicates, "replicates", min = 1, max = nrow(x$values))
  with_hits <- check_choice(what, "what", c("values", "hits")) == "hits"
  values <- x$values[replicates, , drop = FALSE]
  logged <- is_choice(x$margins, c("frechet", if (!can(x$model, "signed_native")) "native"))
  # A sample that was stopped early may hold zeros.
  values[!is.finite(values) | (logged & values == 0)] <- NA
  sites <- if (is.null(x$sites)) as_sites(cbind(site = seq_len(ncol(values)))) else x$sites
  dimension <- ncol(sites$coordinates)
  if (dimension > 2) abort("`x` has sites in ", dimension, " dimensions. Plot as.data.frame(x).")
  events <- inherits(x, "maxsim_events")
  titles <- paste(if (events) "Event" else "Replicate", replicates)
  if (with_hits) {
    plot_storms(values, x$hits[replicates, , drop = FALSE], sites, logged, titles, list(...))
  } else if (dimension == 1) {
    plot_curves(values, sites, logged, list(...))
  } else {
    if (is.null(key)) key <- margins_title(x$margins, events)
    plot_maps(values, sites, logged, titles, key, list(...))
  }
  invisible(x)
}

margins_title <- function(margins, events = FALSE) {
  if (events) {
    return(if (is.character(margins)) "Pareto" else "value")
  }
  titles <- c(
    frechet = "unit\nFr\u00e9chet", gumbel = "Gumbel", uniform = "uniform", native = "native"
  )
  if (is.character(margins)) titles[[margins]] else "maximum"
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

# Lays out the panels, and one for a key if asked. Returns the parameters to restore.
open_panels <- function(count, key = FALSE) {
  before <- graphics::par(no.readonly = TRUE)
  shape <- sort(grDevices::n2mfrow(count))
  panels <- matrix(seq_len(prod(shape)), shape[1], byrow = TRUE)
  panels[panels > count] <- 0
  widths <- c(rep(1, shape[2]), if (key) graphics::lcm(2.5))
  graphics::layout(cbind(panels, if (key) count + 1), widths = widths)
  graphics::par(mar = c(3, 3, 2, 0.5), mgp = c(1.8, 0.6, 0))
  before
}

plot_maps <- function(values, sites, logged, titles, key, chosen) {
  shown <- if (logged) log10(values) else values
  limits <- range(shown, na.rm = TRUE)
  if (diff(limits) < 1e-9) limits <- limits + c(-0.5, 0.5)
  palette <- grDevices::hcl.colors(128, "viridis")
  breaks <- seq(limits[1], limits[2], length.out = length(palette) + 1)
  before <- open_panels(nrow(values), key = TRUE)
  on.exit(graphics::par(before))
  cells <- filled_cells(sites)
  for (i in seq_len(nrow(values))) {
    shade <- findInterval(shown[i, ], breaks, all.inside = TRUE)
    plot_map(shade, palette, sites, cells, utils::modifyList(list(main = titles[i]), chosen))
  }
  plot_colour_key(breaks, palette, logged, key)
}

plot_storms <- function(values, hits, sites, logged, titles, chosen) {
  before <- open_panels(nrow(values))
  on.exit(graphics::par(before))
  palette <- unname(grDevices::palette.colors(9)[c(3, 2, 4, 5, 6, 7, 8, 9)])
  planar <- ncol(sites$coordinates) == 2
  cells <- if (planar) filled_cells(sites)
  for (i in seq_len(nrow(values))) {
    shade <- (replace(hits[i, ], hits[i, ] == 0, NA) - 1) %% length(palette) + 1
    titled <- utils::modifyList(list(main = titles[i]), chosen)
    if (planar) {
      plot_map(shade, palette, sites, cells, titled)
      if (!is.null(cells)) draw_borders(hits[i, ], cells)
    } else {
      plot_curves(values[i, , drop = FALSE], sites, logged, c(titled, col = "grey70"))
      graphics::points(sites$coordinates, values[i, ], col = palette[shade], pch = 16, cex = 0.7)
    }
  }
}

# NULL if the sites fill too little of their grid to be drawn as an image.
filled_cells <- function(sites) {
  cells <- find_cells(sites)
  if (!is.null(cells) && nrow(cells$index) >= prod(apply(cells$index, 2, max)) / 5) cells
}

as_image <- function(values, cells) {
  replace(matrix(NA_real_, length(cells$x) - 1, length(cells$y) - 1), cells$index, values)
}

plot_map <- function(shade, palette, sites, cells, chosen) {
  place <- map_coordinates(sites)
  labels <- coordinate_names(sites)
  stretch <- if (sites$kind == "lonlat") 1 / max(cospi(mean(place[, 2]) / 180), 0.1) else 1
  frame <- list(xlab = labels[1], ylab = labels[2], asp = stretch, bty = "n")
  if (is.null(cells)) {
    size <- min(2, max(0.3, 30 / sqrt(nrow(place))))
    points <- list(x = place[, 1], y = place[, 2], col = palette[shade], pch = 16, cex = size)
    return(draw_with(graphics::plot.default, c(frame, points), chosen))
  }
  # Rectangles leave seams. Some devices that draw rasters, such as those of ragg, do not say so.
  raster <- cells$even && grDevices::dev.capabilities("rasterImage")$rasterImage %in% c("yes", NA)
  draw_with(graphics::image, c(frame, cells[c("x", "y")], list(
    z = as_image(shade, cells), col = palette, breaks = 0:length(palette) + 0.5, useRaster = raster
  )), chosen)
}

draw_borders <- function(hits, cells) {
  storm <- as_image(hits, cells)
  east <- which(diff(storm) != 0, arr.ind = TRUE)
  north <- which(diff(t(storm)) != 0, arr.ind = TRUE)
  graphics::segments(
    cells$x[c(east[, 1] + 1, north[, 2])], cells$y[c(east[, 2], north[, 1] + 1)],
    cells$x[c(east[, 1], north[, 2]) + 1], cells$y[c(east[, 2], north[, 1]) + 1],
    col = "grey15", lwd = 0.5
  )
}

plot_colour_key <- function(breaks, palette, logged, title) {
  graphics::par(mar = c(3, 0.5, 3, 3.5))
  graphics::plot.new()
  graphics::plot.window(c(0, 1), range(breaks), xaxs = "i", yaxs = "i")
  graphics::rect(0, breaks[-length(breaks)], 1, breaks[-1], col = palette, border = palette)
  ticks <- grDevices::axisTicks(range(breaks), log = logged)
  graphics::axis(4, at = if (logged) log10(ticks) else ticks, labels = ticks, las = 1)
  graphics::mtext(title, 3, line = 0.5, adj = 0, cex = 0.9 * graphics::par("cex"))
}
