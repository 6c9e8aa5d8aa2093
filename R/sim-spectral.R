#' Spectral functions and Pareto processes
#'
#' A max-stable process is the maximum of many random functions. `rspectral()` draws their shapes,
#' scaled to a norm of 1. `rpareto_process()` multiplies such shapes by a standard Pareto variable,
#' which gives the limit law of events whose risk exceeds a high threshold. Both are exact.
#'
#' `"sup"`, `"max"` and `"min"` work by rejection. The first two accept at least one try in `N`. The
#' rate of `"min"` is the chance that all sites are extreme given that one is, which may be 0. It is
#' an error if that rate is below `1e-6`, or if over `1e11` values would have to be drawn.
#'
#' @inheritParams rmaxima
#' @param model A max-stable model, or the result of [prepare_sampler()].
#' @param norm `"sum"` for rows that sum to 1; `"sup"` for rows whose maximum is 1; or the index of
#'   a site `k`, for draws from \eqn{P_k}, which are 1 there.
#' @param risk What exceeds 1 in each row: its `"sum"`, `"mean"`, `"max"` or `"min"`, or its value
#'   at the site with this index.
#' @return A matrix with a row per draw and a column per site.
#' @inherit model_brown_resnick references
#' @examples
#' model <- model_brown_resnick(vario_power(3))
#' rspectral(2, model, sites = 1:4)
#' rspectral(2, model, sites = 1:4, norm = 2)
#' rpareto_process(2, model, sites = 1:4, risk = "max")
#' @export
rspectral <- function(n, model, sites = NULL, norm = "sum",
                      threads = getOption("maxsim.threads", 2L), progress = interactive()) {
  risk <- check_risk(norm, "norm", c(sum = "sum", sup = "max"))
  draw_functions(n, model, sites, c(risk, with_radius = FALSE), threads, progress)
}

#' @rdname rspectral
#' @export
rpareto_process <- function(n, model, sites = NULL, risk = "sum",
                            threads = getOption("maxsim.threads", 2L), progress = interactive()) {
  risk <- check_risk(risk, "risk", c(sum = "sum", mean = "mean", max = "max", min = "min"))
  draw_functions(n, model, sites, c(risk, with_radius = TRUE), threads, progress)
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

draw_functions <- function(n, model, sites, settings, threads, progress) {
  n <- check_count(n, "n")
  control <- new_control(threads, progress)
  on.exit(control$finish())
  demand <- list(n = n, bytes = function(columns) 8 * n * columns)
  sampler <- resolve_sampler(model, sites, NULL, demand, control)
  check_max_stable(sampler$model, "A spectral function or Pareto process")
  check_count(settings$column, settings$argument, 1, length(sampler$setup$column_site))
  sampler$algorithm <- c(name = "pareto", settings)
  run_sampler(sampler, n, "frechet", control)
}
