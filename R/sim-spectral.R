#' Spectral functions and Pareto processes
#'
#' A max-stable process is the maximum of many random functions. `rspectral()` draws their shapes,
#' scaled to a norm of 1. `rpareto_process()` draws single extreme events: the functions \eqn{Y}
#' whose risk \eqn{r(Y / u)} exceeds 1, for a threshold \eqn{u} at each site. That risk is a
#' standard Pareto variable, independent of the event's shape. Both are exact.
#'
#' `"sup"` and `"max"` split the functions by the site of their maximum, and need at most `N` tries
#' for each on average.
#'
#' `"min"` asks for all sites to be extreme together, which may be very rare. Models with a Gaussian
#' field, and Smith's, then use composition at up to 256 key sites, however rare the event is there,
#' and rejection at the others. The other models use rejection alone. It is an error if the rate of
#' acceptance is below `1e-6`, or if over `1e11` values would have to be drawn.
#'
#' @inheritParams rmaxima
#' @param n The number of draws.
#' @param model A max-stable model, or the result of [prepare_sampler()].
#' @param norm `"sum"` for rows that sum to 1; `"sup"` for rows whose maximum is 1; or the index of
#'   a site `k`, for draws from \eqn{P_k}, which are 1 there.
#' @param risk The risk functional, which measures the size of an event: the `"sum"`, `"mean"`,
#'   `"max"` or `"min"` over the sites, or the value at the site with this index.
#' @param threshold The threshold \eqn{u} on the unit Fréchet scale, whatever `margins` is: one
#'   number or one per site, from `1e-30` to `1e30`. [to_frechet()] converts a level of the data.
#'   With the margins of annual maxima, a site exceeds \eqn{u} once in \eqn{u} years on average.
#' @param margins The scale of the result, which is `from_frechet(Y, margins)`: `"frechet"`,
#'   `"gumbel"`, `"uniform"`, [margins_gev()] or a result of [fit_margins()]. GEV margins give
#'   generalised Pareto tails. Far below the threshold they are an extrapolation, and may fall below
#'   any value that the data can take.
#' @return A matrix with a row per draw and a column per site.
#' @references
#' Dombry, C. and Ribatet, M. (2015). Functional regular variations, Pareto processes and peaks over
#' threshold. *Statistics and Its Interface* 8, 9-17.
#' \doi{10.4310/SII.2015.v8.n1.a2}
#'
#' Dombry, C., Engelke, S. and Oesting, M. (2016). Exact simulation of max-stable processes.
#' *Biometrika* 103, 303-317.
#' \doi{10.1093/biomet/asw008}
#'
#' Ho, Z. W. O. and Dombry, C. (2019). Simple models for multivariate regular variation and the
#' Hüsler-Reiss Pareto distribution. *Journal of Multivariate Analysis* 173, 525-550.
#' \doi{10.1016/j.jmva.2019.04.008}
#' @examples
#' model <- model_brown_resnick(vario_power(3))
#' rspectral(2, model, sites = 1:4)
#' rspectral(2, model, sites = 1:4, norm = 2)
#' rpareto_process(2, model, sites = 1:4, risk = "max")
#'
#' # Storms that bring over 80 mm to at least one of four gauges.
#' rain <- margins_gev(loc = c(35, 40, 45, 50), scale = 12, shape = 0.1)
#' level <- to_frechet(rep(80, 4), rain)
#' rpareto_process(3, model, sites = 1:4, risk = "max", threshold = level, margins = rain)
#' @export
rspectral <- function(n, model, sites = NULL, norm = "sum",
                      threads = getOption("maxsim.threads", 2L), progress = interactive()) {
  risk <- check_risk(norm, "norm", c(sum = "sum", sup = "max"))
  draw_functions(n, model, sites, c(risk, with_radius = FALSE), threads, progress)
}

#' @rdname rspectral
#' @export
rpareto_process <- function(n, model, sites = NULL, risk = "sum",
                            threads = getOption("maxsim.threads", 2L), progress = interactive(),
                            threshold = 1, margins = "frechet") {
  risk <- check_risk(risk, "risk", c(sum = "sum", mean = "mean", max = "max", min = "min"))
  settings <- c(risk, with_radius = TRUE)
  draw_functions(n, model, sites, settings, threads, progress, threshold, check_margins(margins))
}

# `known` maps the user's words to C's.
check_risk <- function(x, name, known) {
  if (is_choice(x, names(known))) {
    return(list(risk = known[[x]], column = 1L, argument = name))
  }
  if (length(x) != 1 || !is_whole(x)) {
    abort_argument(name, paste(toString(dQuote(names(known), FALSE)), "or a site index"), x)
  }
  list(risk = "site", column = check_count(x, name, min = 1), argument = name)
}

# A threshold for each of the `columns`, in the order of the sites.
check_site_thresholds <- function(threshold, columns, labels) {
  if (is.data.frame(threshold) && nrow(threshold) == 1) threshold <- unlist(threshold)
  check_numbers(threshold, "threshold", above = 0)
  values <- check_numbers(threshold, "threshold", min = 1e-30, max = 1e30)
  if (!length(values) %in% c(1, columns)) {
    abort(
      "`threshold` has ", length(values), " values, but there are ", count_of(columns, "site"),
      ". Give one, or one per site."
    )
  }
  at <- if (length(values) > 1) match_names(names(drop(threshold)), labels, "threshold")
  rep_len(if (is.null(at)) values else values[at], columns)
}

# Composition needs the form of the model that has a density. That form has a dense factor.
setup_for_minimum <- function(sampler, control) {
  model <- sampler$model
  if (is.null(family_of(model)$density_core) || sampler$setup$n_sites > 2000) {
    return(sampler$setup)
  }
  core <- density_core(model, sampler$sites)
  new_setup(model, sampler$sites, "maximin", NULL, control$threads, core = core)
}

draw_functions <- function(n, model, sites, settings, threads, progress, threshold = 1,
                           margins = "frechet") {
  n <- check_count(n, "n")
  control <- new_control(threads, progress)
  on.exit(control$finish())
  demand <- list(n = n, bytes = function(columns) 8 * n * columns)
  sampler <- resolve_sampler(model, sites, NULL, demand, control)
  check_max_stable(sampler$model, "A spectral function or Pareto process")
  columns <- length(sampler$setup$column_site)
  check_count(settings$column, settings$argument, 1, columns)
  labels <- site_labels(sampler$model, sampler$sites)
  if (all(lengths(labels) == 0) && margins_size(margins) > 1) labels <- list(margins$names)
  settings$threshold <- check_site_thresholds(threshold, columns, labels)
  if (settings$risk == "min") sampler$setup <- setup_for_minimum(sampler, control)
  sampler$algorithm <- c(name = "pareto", settings)
  run_sampler(sampler, n, margins, control)
}
