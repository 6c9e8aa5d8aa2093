# The heaviest daily rains around Zurich in the wettest of 47 summers, given all 79 gauges. The
# records, from MeteoSwiss, and the relief come with the package SpatialExtremes. Needs terra.
library(maxsim)
set.seed(1)
data(rainfall, swissalt, package = "SpatialExtremes")
gauges <- data.frame(x = coord[, "lon"], y = coord[, "lat"], height = coord[, "alt"]) # km and m
land <- terra::rast(data.frame(expand.grid(x = lon.vec, y = lat.vec), height = c(alt.mat)))
land <- terra::crop(land, terra::ext(645, 769, 207, 293))

climate <- fit_margins(rain, gauges, loc = ~ x + y + height, scale = ~ x + y)
storms <- fit_maxima(rain, model_brown_resnick(vario_power(20)), gauges[1:2], margins = "rank")
fields <- rmaxima_given(300, storms$model, land, rain[which.max(rowMeans(rain)), ],
  margins = predict(climate, land), at = gauges[1:2], at_margins = climate
)

level <- to_raster(apply(fields, 2, quantile, c(0.1, 0.5, 0.9)), land)
maps <- c(level[[2]], level[[3]] - level[[1]])
terra::plot(maps,
  main = c("Conditional median, mm", "Width of the 80% interval, mm"),
  col = hcl.colors(50, "Blues", rev = TRUE), fun = function() points(gauges, pch = 20, cex = 0.5)
)
