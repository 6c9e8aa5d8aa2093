#' maxsim: fast exact simulation of max-stable processes
#'
#' Choose a model, such as [model_brown_resnick()], and some [sites], then call [rmaxima()] for a
#' matrix or [simulate()][simulate.maxsim_model] for a sample that can be plotted.
#'
#' @section Options:
#' * `maxsim.threads`: the default number of threads, 2 if unset.
#' * `maxsim.max_memory`: the most bytes that one call may need, `8e9` if unset. A larger job is
#'   refused before it allocates anything.
#' * `maxsim.field`: `"auto"`, `"dense"` or `"circulant"`; see [sites]. The sources have the same
#'   law, but give different values for one seed.
#'
#' @section Errors:
#' Bad input signals an error of class `maxsim_error`.
#'
#' @section Stored objects:
#' Sites, models, methods, margins, samplers and samples are plain lists that survive [saveRDS()].
#' Each records its format version in `format`, and later releases read every earlier format.
#'
#' @useDynLib maxsim, .registration = TRUE, .fixes = "C_"
#' @importFrom stats anova coef logLik nobs predict simulate update vcov
#' @keywords internal
"_PACKAGE"
