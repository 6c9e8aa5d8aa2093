# Blue, vermilion, green, orange, purple and black, of Okabe and Ito.
line_colours <- function() {
  unname(grDevices::palette.colors(8)[c(6, 7, 4, 2, 8, 1)])
}

draw_with <- function(draw, defaults, chosen) {
  do.call(draw, utils::modifyList(defaults, chosen))
}
