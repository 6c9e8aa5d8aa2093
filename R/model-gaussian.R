#' Brown-Resnick and geometric Gaussian models
#'
#' The max-stable process \eqn{Z(s) = \max_i \zeta_i Y_i(s)}, where the \eqn{\zeta_i} are Poisson
#' points of intensity \eqn{\zeta^{-2}} and the \eqn{Y_i} are independent copies of
#' \deqn{Y(s) = \exp\{W(s) - \mathrm{Var}\,W(s) / 2\}}{Y(s) = exp(W(s) - Var W(s) / 2)}
#' for a centred Gaussian field \eqn{W}. Its law depends only on the semivariogram \eqn{\gamma} of
#' \eqn{W}, and two sites have the extremal coefficient
#' \eqn{2 \Phi(\sqrt{\gamma / 2})}{2 pnorm(sqrt(gamma / 2))}.
#'
#' With a matrix for `variogram`, this is the Hüsler-Reiss distribution. The geometric Gaussian
#' model is the case \eqn{\gamma = \sigma^2 (1 - \rho)}.
#'
#' @param variogram The semivariogram \eqn{\gamma} of \eqn{W}: an object such as [vario_power()], a
#'   function of distance or a matrix; see [dependence].
#' @param correlation The correlation \eqn{\rho} of \eqn{W}: an object such as [cor_powexp()], a
#'   function of distance or a matrix; see [dependence].
#' @param variance The variance \eqn{\sigma^2} of \eqn{W}, above 0.
#' @return A `maxsim_model`: a list of the `family`, the arguments and the `format` of the stored
#'   object. Pass it to [rmaxima()] or [fit_maxima()]; read and change it with
#'   [coef()][coef.maxsim_model] and [update()][update.maxsim_model].
#' @references
#' Davison, A. C., Padoan, S. A. and Ribatet, M. (2012). Statistical modeling of spatial extremes.
#' *Statistical Science* 27, 161-186. \doi{10.1214/11-STS376}
#'
#' Kabluchko, Z., Schlather, M. and de Haan, L. (2009). Stationary max-stable fields associated to
#' negative definite functions. *Annals of Probability* 37, 2042-2065. \doi{10.1214/09-AOP455}
#' @family models
#' @examples
#' rmaxima(2, model_brown_resnick(vario_power(range = 2, smooth = 1.5)), sites = 1:5)
#' rmaxima(2, model_brown_resnick(matrix(c(0, 0.5, 0.5, 0), 2)))
#' rmaxima(2, model_geometric_gaussian(cor_matern(2), variance = 4), sites = 1:5)
#' @export
model_brown_resnick <- function(variogram) {
  new_model("brown_resnick", variogram = check_dependence(variogram, "variogram"))
}

#' @rdname model_brown_resnick
#' @export
model_geometric_gaussian <- function(correlation, variance) {
  new_model("geometric_gaussian",
    correlation = check_dependence(correlation, "correlation"),
    variance = check_declared(variance, "variance", family_geometric_gaussian$parameters$variance)
  )
}

#' Extremal-t and Schlather models
#'
#' The max-stable process whose spectral functions are proportional to
#' \deqn{Y(s) = \max\{W(s), 0\}^\nu}{Y(s) = max(W(s), 0)^nu}
#' for a standard Gaussian field \eqn{W} with correlation \eqn{\rho}. Two sites have the extremal
#' coefficient
#' \deqn{2 T_{\nu + 1}\left(\sqrt{(\nu + 1)(1 - \rho) / (1 + \rho)}\right).}{2 pt(sqrt((nu + 1)
#' (1 - rho) / (1 + rho)), nu + 1).}
#' Schlather's model is the case \eqn{\nu = 1}.
#'
#' @inheritParams model_brown_resnick
#' @param df The degrees of freedom \eqn{\nu}, any number above 0. Larger values mean weaker
#'   dependence.
#' @inherit model_brown_resnick return
#' @references
#' Opitz, T. (2013). Extremal t processes: elliptical domain of attraction and a spectral
#' representation. *Journal of Multivariate Analysis* 122, 409-413.
#' \doi{10.1016/j.jmva.2013.08.008}
#'
#' Schlather, M. (2002). Models for stationary max-stable random fields. *Extremes* 5, 33-44.
#' \doi{10.1023/A:1020977924878}
#' @family models
#' @examples
#' rmaxima(2, model_extremal_t(cor_powexp(range = 3), df = 2.5), sites = 1:5)
#' rmaxima(2, model_schlather(cor_cauchy(range = 3)), sites = 1:5)
#' @export
model_extremal_t <- function(correlation, df) {
  new_model("extremal_t",
    correlation = check_dependence(correlation, "correlation"),
    df = check_declared(df, "df", family_extremal_t$parameters$df)
  )
}

#' @rdname model_extremal_t
#' @export
model_schlather <- function(correlation) {
  new_model("schlather", correlation = check_dependence(correlation, "correlation"))
}

gaussian_core <- function(model, sites, family, parameters = NULL) {
  role <- dependence_role(model)
  geometry <- new_geometry(model[[role]], role, sites)
  list(family = family, parameters = parameters, geometry = geometry)
}

family_brown_resnick <- list(
  label = "Brown-Resnick", intrinsic = TRUE, conditional = TRUE, density = Inf, log_gaussian = TRUE,
  core = function(model, sites) gaussian_core(model, sites, "brown_resnick")
)

family_geometric_gaussian <- list(
  label = "Geometric Gaussian", original = TRUE, conditional = TRUE, plain_parameters = TRUE,
  parameters = list(variance = declare(above = 0, limits = c(1e-8, 1e4), guesses = 4)),
  core = function(model, sites) {
    gaussian_core(model, sites, "geometric_gaussian", list(variance = model$variance))
  },
  density = Inf, log_gaussian = TRUE, within = list(location_mixture = c(variance = "alpha")),
  density_core = function(model, sites) {
    core <- gaussian_core(model, sites, "brown_resnick")
    core$geometry$variance <- model$variance
    core
  }
)

# At the upper limit the model is all but Brown-Resnick.
declare_df <- function(...) declare(above = 0, limits = c(0.01, 1000), guesses = 3, ...)

family_extremal_t <- list(
  label = "Extremal-t", parameters = list(df = declare_df()), original = TRUE, conditional = TRUE,
  plain_parameters = TRUE, density = Inf, with_zeros = TRUE,
  core = function(model, sites) gaussian_core(model, sites, "extremal_t", list(df = model$df)),
  within = list(extremal_skew_t = character(), scale_mixture = c(df = "alpha"))
)

family_schlather <- list(
  label = "Schlather", original = TRUE, conditional = TRUE, density = Inf, with_zeros = TRUE,
  core = function(model, sites) gaussian_core(model, sites, "extremal_t", list(df = 1)),
  within = c(family_extremal_t$within, list(extremal_t = character())), implied = c(df = 1)
)
