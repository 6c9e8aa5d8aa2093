# Microseconds per replicate of the other max-stable models and of their peers.
source(system.file("bench", "common.R", package = "maxsim"))

have <- vapply(c("SpatialExtremes", "ExtremalDep", "evd", "mev"), installed, NA)

# `peer_n` replicates are enough for a peer that is much slower.
compare <- function(work, n, model, sites = NULL, peers = list(), peer_n = n) {
  runners <- lapply(peers[have[names(peers)] %in% c(TRUE, NA)], function(f) function() f(peer_n))
  times <- do.call(race, c(maxsim = function() rmaxima(n, model, sites), runners))
  times <- times / c(n, rep(peer_n, length(runners)))
  report(work, us = 1e6 * times, ratio = times[-1] / times[[1]])
}

sites <- 10 * scattered(100) - 5
correlation <- cor_powexp(3, 1.5)
skew <- model_extremal_skew_t(correlation, 1, slant_linear(c(0, 5, 5)))
compare("skew-t, 100 sites", 1e4, skew, sites, list(
  extremal_t = function(n) rmaxima(n, model_extremal_t(correlation, 1), sites)
))
compare("skew-t, 100 sites", 1000, skew, sites, list(ExtremalDep = function(n) {
  ExtremalDep::rExtDepSpat(n, sites, "EST", "powexp",
    DoF = 1, nugget = 0, range = 3, smooth = 1.5, alpha = c(0, 5, 5), acov1 = sites[, 1],
    acov2 = sites[, 2], control = list(method = "exact")
  )
}))

sites <- unit_square(32)
compare("Smith, 32 x 32", 1000, model_smith(diag(0.02, 2)), sites, list(
  SpatialExtremes = function(n) {
    SpatialExtremes::rmaxstab(n, sites, "gauss", cov11 = 0.02, cov12 = 0, cov22 = 0.02)
  },
  mev = function(n) mev::rmev(n, sigma = diag(0.02, 2), coord = sites, model = "smith")
), peer_n = 20)
for (side in c(100, 200, 400)) {
  compare(paste("Smith, unit storms, side", side), 32, model_smith(1), sites_grid(1:side, 1:side))
}

compare("logistic, 100 dimensions", 2e4, model_logistic(0.5, 100), peers = list(
  evd = function(n) evd::rmvevd(n, dep = 0.5, d = 100, mar = c(1, 1, 1))
))

d <- 50
against_mev <- function(ours, ...) {
  compare(paste0(ours$family, ", ", d, " dimensions"), 1e4, ours,
    peers = list(mev = function(n) mev::rmev(n, d, ...)), peer_n = 500
  )
}
alpha <- seq(0.2, 0.8, length.out = d)
shapes <- 1 + diag(20, d)
against_mev(model_neg_logistic(1.5, d), param = 1.5, model = "neglog")
against_mev(model_bilogistic(alpha), param = alpha, model = "bilog")
against_mev(model_neg_bilogistic(alpha), param = alpha, model = "negbilog")
against_mev(model_dirichlet(4 * alpha), param = 4 * alpha, model = "ct")
against_mev(
  model_dirichlet_mixture(shapes, rep(1 / d, d)),
  param = t(shapes), weights = rep(1 / d, d), model = "dirmix"
)
weights <- proportions(matrix(runif(d^2), d), 2)
against_mev(model_max_linear(weights), weights = weights, model = "maxlin")

for (d in c(10, 50)) {
  alpha <- seq(0.5, 4, length.out = d)
  beta <- runif(choose(d, 2), 0.5, 4)
  against_mev(model_scaled_dirichlet(alpha, 0.7), param = c(alpha, 0.7), model = "sdir")
  against_mev(model_scaled_dirichlet(alpha, -0.3), param = c(alpha, -0.3), model = "sdir")
  against_mev(model_pairwise_beta(1, beta), param = c(1, beta), model = "pairbeta")
  against_mev(model_pairwise_exponential(1, beta), param = c(1, beta), model = "pairexp")
  beta <- beta[seq_len(d)]
  against_mev(model_weighted_dirichlet(alpha, beta), param = c(alpha, beta), model = "wdirbs")
  against_mev(model_weighted_exponential(alpha, beta), param = c(alpha, beta), model = "wexpbs")
}

# mev lists all 2^d subsets for the asymmetric models, so these run in 10 dimensions.
d <- 10
subsets <- unlist(lapply(seq_len(d), function(size) combn(d, size, simplify = FALSE)), FALSE)
asy <- lapply(subsets, function(set) rep(if (length(set) %in% c(1, d)) 0.5 else 0, length(set)))
weights <- rbind(diag(0.5, d), 0.5)
for (name in c("alog", "aneglog")) {
  model <- if (name == "alog") model_asym_logistic else model_asym_neg_logistic
  compare(paste(name, "10 dimensions"), 1e4, model(rep(0.5, d + 1), weights), peers = list(
    mev = function(n) mev::rmev(n, d, rep(0.5, length(subsets) - d), asy, model = name)
  ))
}
