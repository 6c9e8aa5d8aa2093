#' Smith's model and other moving maxima
#'
#' Storms of one shape, a probability density \eqn{f}, fall with sizes \eqn{\zeta_i} around centres
#' \eqn{c_i} that are uniform in space:
#' \deqn{Z(s) = \max_i \zeta_i f(s - c_i).}{Z(s) = max_i zeta_i f(s - c_i).}
#' In Smith's model \eqn{f} is the centred normal density with covariance \eqn{\Sigma}, and two
#' sites at lag \eqn{h} have the extremal coefficient
#' \eqn{2 \Phi(\sqrt{h^\top \Sigma^{-1} h} / 2)}{2 pnorm(sqrt(h' Sigma^-1 h) / 2)}.
#'
#' A storm is evaluated only where it can matter, so time and memory grow in proportion to the
#' number of sites when storms are small. For `model_moving_maxima()` this takes a finite `radius`.
#' Its R functions keep the work on one thread.
#'
#' @param sigma The covariance \eqn{\Sigma} of a storm: a positive definite matrix with a row per
#'   coordinate; or one number, the variance in every direction.
#' @param density The shape \eqn{f} of a storm: a function from a matrix of lags, a row each, to the
#'   density at each. It need not be normalised.
#' @param sample A function of `n` that returns `n` draws from that density, a row each.
#' @param radius A distance beyond which the density is 0.
#' @inherit model_brown_resnick return
#' @references
#' Schlather, M. (2002). Models for stationary max-stable random fields. *Extremes* 5, 33-44.
#' \doi{10.1023/A:1020977924878}
#'
#' Smith, R. L. (1990). Max-stable processes and spatial extremes. Unpublished manuscript.
#' @family models
#' @examples
#' rmaxima(2, model_smith(rbind(c(2, 1), c(1, 3))), sites_grid(1:2, 1:3))
#'
#' laplace <- model_moving_maxima(
#'   density = function(lags) exp(-abs(lags[, 1])) / 2,
#'   sample = function(n) matrix(rexp(n) - rexp(n))
#' )
#' rmaxima(2, laplace, sites = 1:5)
#' @export
model_smith <- function(sigma) {
  values <- check_numbers(sigma, "sigma")
  if (length(values) > 1) {
    if (!is.matrix(sigma) || !isSymmetric(unname(sigma))) {
      abort_argument("sigma", "a symmetric matrix or one number", sigma)
    }
    values <- matrix(values, nrow(sigma))
  }
  if (inherits(try(chol(values), silent = TRUE), "try-error")) {
    smallest <- min(eigen(values, symmetric = TRUE, only.values = TRUE)$values)
    abort("`sigma` must be positive definite, but has the eigenvalue ", signif(smallest, 3), ".")
  }
  new_model("smith", sigma = values)
}

smith_geometry <- function(model, sites) {
  coordinates <- flat_coordinates(sites)
  sigma <- if (is.matrix(model$sigma)) model$sigma else diag(model$sigma, ncol(coordinates))
  if (ncol(sigma) != ncol(coordinates)) {
    abort(
      "`sigma` is for ", ncol(sigma), " coordinates, but `sites` has ", ncol(coordinates),
      ". Give a matrix of that size."
    )
  }
  root <- tryCatch(chol(sigma), error = function(e) abort("`sigma` must be positive definite."))
  whitened <- make_isotropic(coordinates, t(backsolve(root, diag(ncol(sigma)))), sites)
  list(coordinates = check_extent(whitened))
}

family_smith <- list(
  label = "Smith", symmetric = TRUE, original = TRUE, density = 2, log_gaussian = TRUE,
  parameters = list(
    sigma = declare(above = 0, limits = c(1e-16, 1e16), guesses = 4^(-7:6), length = 2)
  ),
  core = function(model, sites) list(family = "smith", geometry = smith_geometry(model, sites)),
  anisotropy = function(model) if (is.matrix(model$sigma)) chol(solve(model$sigma)),
  reach = function(model) 2 * sqrt(model$sigma[1]),
  density_core = function(model, sites) {
    kernel <- list(family = "power", range = 1, smooth = 2, nugget = 0, gain = 0.5)
    geometry <- c(smith_geometry(model, sites), list(sill = 0, kernel = kernel))
    list(family = "brown_resnick", geometry = geometry)
  },
  within = list(smith = c(sigma = "sigma([0-9]+)_\\1")),
  declare_elements = function(declared, model) {
    for (name in names(declared)) {
      at <- declared[[name]]$at
      if (length(at) == 1) next
      unit <- sqrt(prod(diag(model$sigma)[arrayInd(at[1], dim(model$sigma))]))
      covariance <- declare(scale = "linear", unit = unit, guesses = 0, neutral = 0)
      declared[[name]] <- c(covariance, declared[[name]][c("value", "path", "at")])
    }
    declared
  },
  charts = function(model, sites, values, declared, free) {
    if (length(free) > 1 && length(free) == length(values)) list(covariance_chart(values, declared))
  }
)

# The Cholesky factor with the logarithms of its diagonal, and the rest relative to that: every such
# vector is a valid covariance, and has no unit but through those logarithms.
covariance_chart <- function(values, declared) {
  size <- (sqrt(8 * length(values) + 1) - 1) / 2
  cells <- vapply(declared, function(element) max(element$at), 0L)
  root <- chol(replace(matrix(0, size, size), cells, values))
  on_diagonal <- cells %in% seq(1, size^2, by = size + 1)
  limits <- log(declared[[1]]$limits) / 2
  new_chart(names(values),
    theta = replace((root / rep(diag(root), each = size))[cells], on_diagonal, log(diag(root))),
    lower = ifelse(on_diagonal, limits[1], -1e4), upper = ifelse(on_diagonal, limits[2], 1e4),
    bounds = rep(list(names(values)), length(values)),
    values = function(theta, all) {
      root <- replace(matrix(0, size, size), cells, replace(theta, on_diagonal, 1))
      crossprod(root * rep(exp(theta[on_diagonal]), each = size))[cells]
    }
  )
}

#' @rdname model_smith
#' @export
model_moving_maxima <- function(density, sample, radius = Inf) {
  if (!identical(radius, Inf)) radius <- check_number(radius, "radius", above = 0)
  new_model("moving_maxima",
    density = check_function(density, "density"), sample = check_function(sample, "sample"),
    radius = radius
  )
}

family_moving_maxima <- list(
  label = "Moving maxima",
  dimension = function(model) NCOL(call_user(model$sample, "sample", 2)),
  core = function(model, sites) {
    list(
      family = "moving_maxima", parameters = list(radius = model$radius),
      geometry = list(coordinates = check_extent(flat_coordinates(sites)))
    )
  },
  callbacks = function(model, sites) {
    dimension <- ncol(sites$coordinates)
    list(
      sample = function(n) {
        lags <- check_returned(call_user(model$sample, "sample", n), "sample", n, dimension)
        farthest <- sqrt(max(rowSums(matrix(lags, n)^2)))
        if (farthest > model$radius * (1 + 1e-9)) {
          abort("`sample` drew a lag of length ", farthest, ", beyond `radius`. Raise `radius`.")
        }
        lags
      },
      density = function(lags) {
        lags <- matrix(lags, ncol = dimension)
        check_returned(call_user(model$density, "density", lags), "density", nrow(lags), 1, min = 0)
      }
    )
  }
)

# Coordinates from the first site, which keeps the digits that a storm's centre needs.
flat_coordinates <- function(sites) {
  if (sites$kind == "lonlat") {
    abort("Storms need flat coordinates, not sites_lonlat(). Project the sites first.")
  }
  unname(sweep(sites$coordinates, 2, sites$coordinates[1, ]))
}
