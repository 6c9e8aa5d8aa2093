# Milliseconds per replicate of each algorithm, on the 501 sites of Oesting and Strokorb (2022).
source(system.file("bench", "common.R", package = "maxsim"))

sites <- seq(-1, 1, by = 0.004)
models <- list(
  "smooth 0.6" = model_brown_resnick(vario_power(1, 0.6)),
  "smooth 1.4" = model_brown_resnick(vario_power(1, 1.4)),
  "extremal-t" = model_extremal_t(cor_powexp(1), 2)
)
n <- 2000
for (name in names(models)) {
  model <- models[[name]]
  methods <- list(
    extremal = method_extremal(), adaptive = method_extremal("adaptive"),
    sum = method_spectral("sum"), sup = method_spectral("sup")
  )
  if (name != "extremal-t") methods$records <- method_record_breakers()
  timing <- function(methods, run) {
    1e3 / n * do.call(race, c(lapply(methods, function(m) function() run(m)), rounds = 3))
  }
  exact <- timing(methods, function(method) rmaxima(n, model, sites, method))
  report(paste(name, "exact"), ms = exact)
  methods$records <- NULL
  if (name != "extremal-t") methods$minvar <- method_threshold(1, "minvar")
  methods <- lapply(methods, function(method) calibrate_method(model, sites, method, 0.05))
  report(paste(name, "5% error"), ms = timing(methods, function(m) rmaxima(n, model, sites, m)))
  assessing <- timing(methods, function(method) assess_error(model, sites, method, n))
  report(paste(name, "assess_error over exact"), assessing / exact[["extremal"]])
}

if (installed("mev")) {
  sites <- seq(-1, 1, length.out = 100)
  gamma <- as.matrix(dist(sites))
  times <- race(
    maxsim = function() rmaxima(n, model_brown_resnick(vario_power(1)), sites, method_spectral()),
    mev = function() mev::rmev(n / 10, 100, sigma = gamma / 2, model = "hr", alg = "sm")
  ) / c(n, n / 10)
  report("sum-normalised, 100 sites", ms = 1e3 * times, ratio = times[[2]] / times[[1]])
}
