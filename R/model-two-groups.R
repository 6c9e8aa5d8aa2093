#' Pairwise and weighted models on the simplex
#'
#' For \eqn{N} variables, the spectral vector of these models is \eqn{N} times a random point of the
#' simplex. The variables are put in two groups at random, a beta variable divides the total of 1
#' between the groups, and each group shares its part among its members.
#'
#' In the **pairwise** models, one group is a pair \eqn{(i, j)}, and all pairs are equally likely.
#' Its part has the law Beta\eqn{(2\alpha + 1, (N - 2)\alpha)}, and the other variables share the
#' rest uniformly. Within the pair, the share \eqn{x} of one variable is
#' Beta\eqn{(\beta_{ij}, \beta_{ij})}{(beta_ij, beta_ij)} in the beta model. In the exponential
#' model its density is in proportion to
#' \eqn{\exp\{\beta_{ij} \min(x, 1 - x)\}}{exp(beta_ij min(x, 1 - x))}.
#'
#' In the **weighted** models, one group is a single variable \eqn{i}, and all are equally likely.
#' Its part has the law Beta\eqn{(\alpha_i, (N - 1)\alpha_i)}. The shares \eqn{x} of the others in
#' the rest are Dirichlet, with every shape equal to \eqn{\beta_i}; or, in the exponential model,
#' have a density in proportion to \eqn{\exp(\beta_i \min_j x_j)}{exp(beta_i min_j x_j)}.
#'
#' Their [exponent_function()] has no formula here, and is estimated by simulation.
#'
#' @param alpha The concentration of the division between the groups, above 0: one number in the
#'   pairwise models, and one per variable in the weighted ones.
#' @param beta The concentration within a group; larger values mean stronger dependence. It is above
#'   0, or of either sign in the exponential models. The weighted models have one per variable. The
#'   pairwise models have one per pair: a symmetric matrix whose diagonal is ignored, a [dist]
#'   object, or a vector in the order (1, 2), (1, 3), ..., (2, 3), ..., as in `coef()`.
#' @inherit model_brown_resnick return
#' @references
#' Ballani, F. and Schlather, M. (2011). A construction principle for multivariate extreme value
#' distributions. *Biometrika* 98, 633-645.
#'
#' Cooley, D., Davis, R. A. and Naveau, P. (2010). The pairwise beta distribution: a flexible
#' parametric multivariate model for extremes. *Journal of Multivariate Analysis* 101, 2103-2117.
#' \doi{10.1016/j.jmva.2010.04.007}
#' @family models
#' @examples
#' # The first two of three variables are the most dependent.
#' extremal_coef(model_pairwise_beta(alpha = 1, beta = c(15, 0.5, 0.5)))
#' rmaxima(2, model_pairwise_exponential(alpha = 1, beta = c(20, 0, -20)))
#' rmaxima(2, model_weighted_dirichlet(alpha = c(1, 2, 3), beta = c(8, 1, 0.5)))
#' rmaxima(2, model_weighted_exponential(alpha = 2, beta = c(20, 0, -20)))
#' @export
model_pairwise_beta <- function(alpha, beta) {
  alpha <- check_positive(alpha, "alpha", single = TRUE)
  new_model("pairwise_beta", alpha = alpha, beta = check_per_pair(beta, check_positive))
}

#' @rdname model_pairwise_beta
#' @export
model_pairwise_exponential <- function(alpha, beta) {
  alpha <- check_positive(alpha, "alpha", single = TRUE)
  new_model("pairwise_exponential", alpha = alpha, beta = check_per_pair(beta, check_signed))
}

#' @rdname model_pairwise_beta
#' @export
model_weighted_dirichlet <- function(alpha, beta) {
  new_weighted("weighted_dirichlet", check_positive(alpha, "alpha"), check_positive(beta, "beta"))
}

#' @rdname model_pairwise_beta
#' @export
model_weighted_exponential <- function(alpha, beta) {
  new_weighted("weighted_exponential", check_positive(alpha, "alpha"), check_signed(beta, "beta"))
}

check_signed <- function(x, name) {
  check_numbers(x, name)
  stats::setNames(check_numbers(x, name, min = -1e100, max = 1e100), names(x))
}

# As a dist object, which keeps the number of variables and their names.
check_per_pair <- function(beta, check) {
  if (missing(beta)) abort("`beta` is missing. Give a number for each pair of variables.")
  labels <- attr(beta, "Labels")
  if (is.data.frame(beta)) beta <- as.matrix(beta)
  if (is.matrix(beta) && min(dim(beta)) > 1) {
    if (!isSymmetric(unname(beta))) abort_argument("beta", "symmetric", beta)
    labels <- colnames(beta)
    beta <- beta[lower.tri(beta)]
  }
  values <- unname(check(c(unclass(beta)), "beta"))
  size <- (1 + sqrt(1 + 8 * length(values))) / 2
  if (!is_whole(size)) {
    abort(
      "`beta` has ", length(values), " values, but ", floor(size), " variables have ",
      count_of(choose(floor(size), 2), "pair"), " and ", ceiling(size), " have ",
      choose(ceiling(size), 2), ". Give one per pair."
    )
  }
  if (length(labels) != size) labels <- NULL
  structure(values, Size = as.integer(size), Labels = labels, class = "dist")
}

new_weighted <- function(family, alpha, beta) {
  size <- max(length(alpha), length(beta))
  if (size < 2 || !all(c(length(alpha), length(beta)) %in% c(1, size))) {
    abort(
      "`alpha` has ", count_of(length(alpha), "value"), " and `beta` has ", length(beta),
      ". Give one per variable, for two variables or more; either may be one value for all."
    )
  }
  at <- if (length(alpha) == length(beta)) match_names(names(beta), list(names(alpha)), "beta")
  names <- Find(function(x) length(x) == size, list(names(alpha), names(beta)))
  new_model(family,
    alpha = stats::setNames(rep_len(alpha, size), names),
    beta = rep_len(unname(if (is.null(at)) beta else beta[at]), size)
  )
}

# The exponential densities have kinks, which the gradient score cannot allow for.
two_group_family <- function(label, exponential, columns, describe) {
  beta <- shape_parameter
  if (exponential) beta <- declare(unit = 5, limits = c(-1e4, 1e4), guesses = 0)
  list(
    label = label, parameters = list(alpha = shape_parameter, beta = beta), columns = columns,
    original = "sum", core = function(model, sites) c(family = model$family, describe(model)),
    event_estimators = c("spectral", if (!exponential) "score"), whole_events = TRUE,
    multimodal = TRUE
  )
}

pair_variables <- function(model) {
  stats::setNames(as.double(seq_len(attr(model$beta, "Size"))), attr(model$beta, "Labels"))
}

pairwise_family <- function(label, exponential) {
  two_group_family(label, exponential, pair_variables, function(model) {
    list(
      parameters = list(alpha = model$alpha, beta = as.vector(model$beta)),
      by_site = list(variable = pair_variables(model))
    )
  })
}

weighted_family <- function(label, exponential) {
  two_group_family(label, exponential, function(model) model$alpha, function(model) {
    list(by_site = list(alpha = model$alpha, beta = model$beta))
  })
}

family_pairwise_beta <- pairwise_family("Pairwise beta", FALSE)
family_pairwise_exponential <- pairwise_family("Pairwise exponential", TRUE)
family_weighted_dirichlet <- weighted_family("Weighted Dirichlet", FALSE)
family_weighted_exponential <- weighted_family("Weighted exponential", TRUE)
