# Saves checkpoints of the installed version for tests/testthat/test-run-checkpoint.R. Run it once
# for each new format, from the top folder. The files of earlier formats never change.
library(maxsim)

calls <- alist(
  rmaxima(64, model_brown_resnick(vario_power(2)), 1:6,
    margins = margins_gev(1:6, 2, 0.1), reduce = function(x) level * rowSums(x), checkpoint = folder
  ),
  rmaxima(64, model_dirichlet(1:3), reduce = function(x) level * rowSums(x), checkpoint = folder),
  rmaxima(64, model_extremal_t(cor_matern(300, 1, 0.1, c(2, 1)), 2), sites_grid(1:3, 1:3),
    method_spectral(),
    reduce = function(x) level * rowSums(x), checkpoint = folder
  ),
  rmaxima(64, model_scale_mixture(cor_powexp(300), 1, 1), sites_lonlat(c(a = 1, b = 3), 51:52),
    reduce = function(x) level * rowSums(x), checkpoint = folder
  ),
  c(simulate_table(model_schlather(cor_powexp(1)), data.frame(range = 1:64), 1:4, 3,
    function(x) level * sum(x),
    checkpoint = folder
  )$statistics)
)
stored <- lapply(calls, function(call) {
  folder <- tempfile()
  set.seed(1)
  result <- eval(call, list(folder = folder, level = 2), globalenv())
  files <- lapply(stats::setNames(dir(folder, full.names = TRUE), dir(folder)), readRDS)
  list(call = call, result = result, files = files, second = 9:16)
})
path <- sprintf("tests/testthat/stored/checkpoints-%d.rds", stored[[1]]$files$job.rds$format)
if (file.exists(path)) stop(path, " exists.")
saveRDS(stored, path, compress = "xz")
