#' Scaled Dirichlet model
#'
#' The spectral vector is
#' \deqn{Y_j = G_j^\rho \, \Gamma(\alpha_j) / \Gamma(\alpha_j + \rho),}{Y_j = G_j^rho Gamma(alpha_j)
#' / Gamma(alpha_j + rho),}
#' for independent gamma variables \eqn{G_j} with shapes \eqn{\alpha_j}. With `rho = 1` it is the
#' [Dirichlet][model_dirichlet] model. With every `alpha` equal to 1, it is the
#' [logistic][model_logistic] model with `dep = -rho`, or the negative one with `dep = 1 / rho`.
#'
#' @param alpha The gamma shape of each variable, from `1e-8` to `1e8`. Larger values mean stronger
#'   dependence. Their names, if any, name the variables.
#' @param rho The power of the gamma variables. Dependence is complete in the limit at 0, and
#'   weakens in both directions. It must exceed `-min(alpha)`, and be from `1e-8` to 1000 in size.
#' @inherit model_brown_resnick return
#' @references
#' Belzile, L. R. and Nešlehová, J. G. (2017). Extremal attractors of Liouville copulas. *Journal of
#' Multivariate Analysis* 160, 68-92. \doi{10.1016/j.jmva.2017.05.008}
#' @family models
#' @examples
#' rmaxima(2, model_scaled_dirichlet(c(0.5, 1, 4), rho = 0.7))
#' extremal_coef(model_scaled_dirichlet(c(0.5, 1, 4), rho = -0.3))
#' @export
model_scaled_dirichlet <- function(alpha, rho) {
  alpha <- check_positive(alpha, "alpha", 1e8)
  check_numbers(alpha, "alpha", min = 1e-8)
  rho <- check_number(rho, "rho", min = -1e3, max = 1e3)
  if (abs(rho) < 1e-8 || rho <= -min(alpha)) {
    wanted <- paste0("above -min(alpha) = ", -min(alpha), " and at least 1e-8 away from 0")
    abort_argument("rho", wanted, rho)
  }
  new_model("scaled_dirichlet", alpha = alpha, rho = rho)
}

# No search gets across the complete dependence at rho = 0, so one starts on each side.
family_scaled_dirichlet <- c(
  multivariate_family("Scaled Dirichlet", "scaled_dirichlet", "alpha",
    function(model) list(parameters = list(rho = model$rho), by_site = list(alpha = model$alpha)),
    parameters = list(alpha = shape_parameter, rho = declare(guesses = c(0.5, -0.5)))
  ),
  as_scaled_dirichlet(check_model)
)
