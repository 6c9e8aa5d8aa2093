# The other exact samplers of Gaussian models that are installed; none with the argument "alone".
alone <- identical(commandArgs(TRUE), "alone")
exact <- list(method = "exact")

# Each peer takes the replicates, the sites and the parameters; `df` is NULL for Brown-Resnick.
peers <- list(
  SpatialExtremes = function(n, sites, range, smooth, df) {
    if (is.null(df)) {
      return(SpatialExtremes::rmaxstab(n, sites, "brown",
        range = range, smooth = smooth, control = exact
      ))
    }
    SpatialExtremes::rmaxstab(n, sites, "tpowexp",
      DoF = df, nugget = 0, range = range, smooth = smooth, control = exact
    )
  },
  ExtremalDep = function(n, sites, range, smooth, df) {
    ExtremalDep::rExtDepSpat(n, sites, if (is.null(df)) "BR" else "ET", "powexp",
      DoF = df, nugget = 0, range = range, smooth = smooth, control = exact
    )$vals
  },
  mev = function(n, sites, range, smooth, df) {
    gamma <- (as.matrix(dist(sites)) / range)^smooth
    if (is.null(df)) {
      return(mev::rmev(n, nrow(sites), sigma = gamma / 2, model = "hr"))
    }
    mev::rmev(n, nrow(sites), param = df, sigma = exp(-gamma), model = "xstud")
  }
)
peers <- if (!alone) peers[vapply(names(peers), installed, NA)]

make_model <- function(range, smooth, df) {
  if (is.null(df)) {
    model_brown_resnick(vario_power(range, smooth))
  } else {
    model_extremal_t(cor_powexp(range, smooth), df)
  }
}
