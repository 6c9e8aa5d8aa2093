# Milliseconds per replicate of the exact engine and of its peers, set-up included.
# With the argument "alone", only maxsim runs: for a slow BLAS.
source(system.file("bench", "common.R", package = "maxsim"))
source(system.file("bench", "peers.R", package = "maxsim"))

square <- matrix(rnorm(1e6), 1000)
seconds_per_flop <- race(function() square %*% square) / 2e9

# `bare` is the N^2 operations of each accepted field at the speed of a large matrix product.
bare_seconds <- function(model, sites) {
  mean(simulate(model, 400, sites = sites)$cost$extremal) * nrow(sites)^2 * seconds_per_flop
}

show <- function(work, times, bare) {
  report(work, ms = 1e3 * times, over_bare = times[[1]] / bare, ratio = times[-1] / times[[1]])
}

small_case <- function(work, n, sites, range, df = NULL, rounds = 5) {
  model <- make_model(range, 1, df)
  rivals <- peers[names(peers) != "mev" | nrow(sites) <= 256]
  runners <- lapply(rivals, function(peer) function() peer(n, sites, range, 1, df))
  times <- do.call(race, c(maxsim = function() rmaxima(n, model, sites), runners, rounds = rounds))
  show(work, times / n, bare_seconds(model, sites))
}

small_case("50 scattered, n = 10,000", 1e4, scattered(50), 0.4)
small_case("16 x 16, n = 200", 200, unit_square(16), 0.4)
small_case("16 x 16, extremal-t, n = 200", 200, unit_square(16), 0.5, df = 3)
small_case("32 x 32, n = 200", 200, unit_square(32), 0.4, rounds = 3)
small_case("1,024 scattered, n = 200", 200, scattered(1024), 0.4, rounds = 3)
small_case("32 x 32, gamma = 20 h, n = 200", 200, unit_square(32), 0.05, rounds = 1)

sites <- unit_square(16)
calls <- 200
repeated <- function(draw) {
  function() for (i in seq_len(calls)) draw(1, sites, runif(1, 0.3, 0.5), runif(1, 0.9, 1.1), NULL)
}
ours <- function(n, sites, ...) rmaxima(n, make_model(...), sites)
times <- do.call(race, lapply(c(maxsim = ours, peers[names(peers) != "mev"]), repeated))
show("16 x 16, n = 1, new parameters", times / calls, bare_seconds(make_model(0.4, 1, NULL), sites))

model <- make_model(0.4, 1, NULL)
on_threads <- function(threads) function() rmaxima(200, model, unit_square(32), threads = threads)
times <- race(one = on_threads(1), two = on_threads(2), rounds = if (alone) 5 else 21)
report("32 x 32, n = 200, threads", ms = 1e3 * times / 200, ratio = times[["one"]] / times[["two"]])

sites <- country_sites()
model <- make_model(3, 1.27, NULL)

# A peer would need hours for 2,000 replicates. Its time follows its proposals, which number about
# sum(1 / z) in a replicate and N on average, so a short run is rescaled to that average.
large_peer <- function(peer) {
  setup <- seconds(chol(diag(nrow(sites)) + 1))
  total <- seconds(z <- peer(8, sites, 3, 1.27, NULL))
  (total - setup) / sum(rowMeans(1 / z)) + setup / 2000
}
n <- if (alone) 200 else 2000
times <- c(
  race(maxsim = function() rmaxima(n, model, sites), rounds = if (alone) 1 else 3) / n,
  vapply(peers[names(peers) != "mev"], large_peer, 0)
)
show(paste("4,712 sites, n =", n), times, bare_seconds(model, sites))
