# Pairwise fits and the road from records to margins. The Swiss rain and US heat records come from
# SpatialExtremes, which is also the peer.
source(system.file("bench", "common.R", package = "maxsim"))

days <- as.Date("1990-01-01") + 0:9999
for (stations in c(40, 400)) {
  daily <- expand.grid(
    date = format(days), station = paste0("s", 1:stations), stringsAsFactors = FALSE
  )
  daily$rain <- round(stats::rexp(nrow(daily), 0.2), 1)
  daily <- daily[sample(nrow(daily)), ]
  time <- race(function() block_maxima(daily, "station", "date", "rain"))
  report("block_maxima", rows = nrow(daily), seconds = time)
}
rm(daily)
if (!installed("SpatialExtremes")) quit()

data(rainfall, USHCNTemp, package = "SpatialExtremes")
xy <- coord[, 1:2]
z <- unname(to_frechet(rain, "rank"))
models <- list(
  brown = model_brown_resnick(vario_power(20)), powexp = model_schlather(cor_powexp(30)),
  tpowexp = model_extremal_t(cor_powexp(100), 3), gauss = model_smith(diag(2))
)
compare <- function(name, ours, theirs) {
  times <- race(ours, function() suppressWarnings(theirs()), rounds = 3)
  gain <- c(logLik(ours())) - suppressWarnings(theirs())$logLik
  report(
    name, seconds = times[[1]], peer = times[[2]], ratio = times[[2]] / times[[1]], gain = gain
  )
}
for (name in names(models)) {
  nugget <- if (grepl("powexp", name)) list(nugget = 0)
  compare(
    paste("Swiss rain,", name), function() fit_maxima(z, models[[name]], unname(xy)),
    function() do.call(SpatialExtremes::fitmaxstab, c(list(z, xy, name), nugget))
  )
}
stations <- data.frame(x = xy[, 1], y = xy[, 2], row.names = NULL)
compare("Swiss rain, with margins", function() {
  margins <- fit_margins(unname(rain), stations, ~ x + y)
  suppressWarnings(
    fit_maxima(unname(rain), models$brown, stations, margins = margins, joint = TRUE)
  )
}, function() SpatialExtremes::fitmaxstab(rain, xy, "brown", y ~ lon + lat, y ~ 1, y ~ 1))

for (nu in 0:1) {
  model <- model_scale_mixture(cor_powexp(100), 3, 0.5, nu)
  time <- race(function() loglik_maxima(z, model, unname(xy)), rounds = 3)
  report(paste("max-id likelihood, nu =", nu), microseconds_per_term = 1e6 * time / 47 / 3081)
}
time <- seconds(fit <- fit_maxima(z, update(model, nu = 0), unname(xy)))
report("max-id fit, all pairs", seconds = time, coef(fit), converged = fit$convergence$converged)

heat <- unname(to_frechet(maxima.summer, "rank"))
for (count in c(106, 212, 424)) {
  some <- round(seq(1, 424, length.out = count))
  places <- sites_lonlat(metadata$lon[some], metadata$lat[some])
  time <- race(function() fit_maxima(heat[, some], models$brown, places), rounds = 3)
  report(
    "US heat", stations = count, seconds = time,
    nanoseconds_per_term = 1e7 * time / choose(count, 2)
  )
}
