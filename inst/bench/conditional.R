# Seconds for 100 conditional Brown-Resnick replicates.
source(system.file("bench", "common.R", package = "maxsim"))

observe <- function(model, sites, count) {
  observed <- sample(nrow(sites), count)
  replace(rep(NA, nrow(sites)), observed, rmaxima(1, model, sites[observed, ]))
}

model <- model_brown_resnick(vario_power(0.4))
sites <- unit_square(16)
values <- observe(model, sites, 10)
time <- race(function() rmaxima_given(100, model, sites, values))
report("16 x 16 given 10", seconds = time)
if (installed("SpatialExtremes")) {
  known <- !is.na(values)
  peer <- 20 * seconds(SpatialExtremes::condrmaxstab(
    5, sites[!known, ], sites[known, ], values[known], "brown",
    range = 0.4, smooth = 1
  ))
  report("SpatialExtremes", seconds = peer, ratio = peer / time)
}

timed <- function(work, model, sites, count) {
  time <- seconds(z <- rmaxima_given(100, model, sites, observe(model, sites, count)))
  report(work, seconds = time, unlist(attr(z, "gibbs")[-1]))
}
timed("16 x 16 given 50", model, sites, 50)
timed("4,712 sites given 18", model_brown_resnick(vario_power(3, 1.27)), country_sites(), 18)
