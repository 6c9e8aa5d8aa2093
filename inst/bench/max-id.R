# Milliseconds per replicate of the max-id models, in the settings of Zhong, Huser and Opitz (2022).
source(system.file("bench", "common.R", package = "maxsim"))

varying <- cor_varying(function(s) exp(2 - 0.5 * pnorm((s[, 1] - 0.5) / 0.25)))
study <- model_scale_mixture(varying, alpha = 5, beta = 2, nu = 3)
sites <- unit_square(7) - 1 / 14
by_sampler <- lapply(c(exact = "exact", ars = "ars", mh = "mh"), function(magnitude) {
  function() rmaxima(1000, study, sites, method_extremal(magnitude = magnitude))
})
report("their study, 7 x 7", ms = do.call(race, by_sampler))

sites <- scattered(900)
models <- list(
  scale = model_scale_mixture(cor_powexp(1), 1, 1), extremal_t = model_schlather(cor_powexp(1)),
  location = model_location_mixture(cor_powexp(1), 1, 1.5, 0.5)
)
ms <- do.call(race, lapply(models, function(model) function() rmaxima(1000, model, sites)))
accepted <- vapply(models, function(m) mean(simulate(m, 2000, sites = sites)$cost$extremal), 0)
report("900 scattered", ms = ms, accepted = accepted)
report("per accepted function, over extremal-t", (ms / accepted / (ms / accepted)[[2]])[-2])

sites <- scattered(400)
for (model in list(model_scale_mixture(cor_powexp(1), 1, 1, nu = 1), study)) {
  draw <- function(n, screen) simulate(model, n, 1, sites, method_extremal(screen = screen))$cost
  screened <- seconds(cost <- draw(100, TRUE)) / 100
  # The plain algorithm's time follows its proposals, of which there are 400 on average.
  plain <- seconds(proposals <- sum(draw(8, FALSE)$proposals)) / proposals * 400
  report(paste("400 scattered, nu =", model$nu),
    ms = 1e3 * screened, ratio = plain / screened, colMeans(cost)[c("fields", "extremal")]
  )
}
