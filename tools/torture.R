# Calls every C routine with a garbage collection at each allocation, and compares the results with
# those of an ordinary run. The package's R code is loaded again, so that only C is tortured.
namespace <- asNamespace("maxsim")
tortured <- new.env(parent = namespace)
called <- new.env()
tortured[[".Call"]] <- function(routine, request) {
  force(request)
  called[[routine$name]] <- TRUE
  gctorture(TRUE)
  on.exit(gctorture(FALSE))
  base::.Call(routine, request)
}
for (file in sort(list.files("R", full.names = TRUE), method = "radix")) sys.source(file, tortured)

tour <- quote({
  set.seed(1)
  sites <- cbind(c(0, 1, 0, 1, 2), c(0, 0, 1, 1, 3)) / 3
  brown <- model_brown_resnick(vario_power(1))
  skew <- model_extremal_skew_t(cor_powexp(1), 2, slant_linear(c(0, 1, -1)))
  mixture <- model_scale_mixture(cor_powexp(1), 1, 1)
  sample <- simulate(prepare_sampler(brown, sites), 12)
  list(
    sample, rmaxima(3, skew, sites, reduce = rowSums), rmaxima(2, mixture, sites),
    rmaxima(2, model_custom(function(n, site) matrix(1, n, 2), 2)),
    rmaxima(2, brown, sites, method_threshold(5, "minvar")),
    rmaxima(2, brown, sites, method_extremal("middle_out")),
    rmaxima_given(2, brown, sites, c(1, 2, NA, NA, NA)), rpareto_process(2, brown, sites),
    rmaxima_given(2, skew, sites, 1:3, enumerate = 0, at = cbind(1:3 / 7, 0.3)),
    from_frechet(1:3, "gumbel"), from_frechet(1:3, mixture), pmaxima(1:5, skew, sites, 64),
    extremal_coef(brown, sites), empirical_extremal_coef(sample$values),
    assess_error(brown, sites, method_extremal(steps = 2), 4),
    loglik_maxima(sample$values, brown, sites, sample$hits, order = 3, max_distance = 1),
    fit_abc(sample$values, brown, sites, data.frame(range = 1:2))$parameters,
    withr::with_options(list(maxsim.field = "circulant"), list(
      rmaxima(2, brown, sites), rmaxima(2, brown, sites_lonlat(0:5 %% 3 * 120, 0:5 %/% 3))
    )),
    concurrence(model_logistic(0.5, 2)), to_frechet(sample$values, "rank"),
    to_frechet(1:3, margins_gev(1, 1, 0.1)), loglik_maxima(sample$values, brown, sites),
    block_maxima(data.frame(site = "a", day = .Date(0:729), rain = 1:730), "site", "day", "rain"),
    Map(function(estimator, risk) {
      coef(fit_exceedances(rmaxima(400, brown, sites), brown, sites, risk, estimator = estimator))
    }, c("censored", "score", "pairs"), c("max", "sum", "max"))
  )
})
invisible(compiler::enableJIT(0))
results <- lapply(list(tortured, namespace), function(code) eval(tour, new.env(parent = code)))
stopifnot(identical(results[[1]], results[[2]]))

# These serve the tests, or a forked process.
elsewhere <- c("draw_offsets", "fft", "log_orthant", "forbid_threads")
missed <- setdiff(names(getDLLRegisteredRoutines("maxsim")$.Call), c(ls(called), elsewhere))
if (length(missed) > 0) stop("The tour misses ", toString(missed))
cat(length(called), "routines give the same results under gctorture.\n")
