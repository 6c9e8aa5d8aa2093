# Large grids, and tables of simulations.
source(system.file("bench", "common.R", package = "maxsim"))
source(system.file("bench", "peers.R", package = "maxsim"))

sites <- unit_square(16)
sets <- data.frame(range = runif(2000, 0.3, 0.5), smooth = runif(2000, 0.9, 1.1))
loop <- function(peer) {
  function() for (i in 1:200) peer(1, sites, sets$range[i], sets$smooth[i], NULL)
}
rivals <- lapply(peers[names(peers) != "mev"], loop)
ours <- function() simulate_table(make_model(0.4, 1, NULL), sets, sites, 1)
times <- do.call(race, c(maxsim = ours, rivals)) / c(nrow(sets), rep(200, length(rivals)))
report("table, 16 x 16, n = 1", ms = 1e3 * times, ratio = times[-1] / times[[1]])

models <- list("Brown-Resnick" = make_model(0.8, 1, NULL), "extremal-t" = make_model(0.5, 1, 3))
for (side in c(128, 256, 512, 1024)) {
  for (name in names(models)) {
    n <- max(32, 2^23 / side^2) / if (name == "extremal-t") 8 else 1
    time <- seconds(cost <- simulate(models[[name]], n, sites = unit_square(side))$cost)
    report(sprintf("%s, %d x %d, n = %d", name, side, side, n),
      seconds = time / n, extremal = mean(cost$extremal),
      fields_per_extremal = sum(cost$fields) / sum(cost$extremal), peak_gb = peak_gigabytes()
    )
  }
}
