test_that("coef() names the parameters", {
  expect_identical(coef(model_brown_resnick(vario_power(2, 1.5))), c(range = 2, smooth = 1.5))
  expect_identical(
    coef(model_extremal_t(cor_matern(2, nugget = 0.1, anisotropy = c(2, 1)), 3)),
    c(range = 2, smooth = 0.5, nugget = 0.1, ratio = 2, angle = 1, df = 3)
  )
  expect_identical(coef(model_extremal_t(diag(2), 3)), c(df = 3))
  expect_length(coef(model_brown_resnick(sqrt)), 0)
})

test_that("update() equals building the model anew", {
  model <- model_extremal_t(cor_powexp(1), 2)
  expect_identical(update(model), model)
  expect_identical(
    update(model, df = 3, range = 2, nugget = 0.1, ratio = 2),
    model_extremal_t(cor_powexp(2, 1, 0.1, c(2, 0)), 3)
  )
  expect_identical(
    update(model, correlation = cor_cauchy(1), smooth = 4), model_extremal_t(cor_cauchy(1, 4), 2)
  )
  expect_identical(update(update(model, angle = 1), anisotropy = NULL), model)
})

test_that("update() validates names and values", {
  model <- model_brown_resnick(vario_power(1))
  expect_refusal(update(model, df = 1), "cannot set `df`.*`range`")
  expect_refusal(update(model, 2), "bare value")
  expect_refusal(update(model, range = 1, range = 2), "at most once")
  expect_refusal(update(model, smooth = 3), "`smooth`")
  expect_refusal(update(model_brown_resnick(sqrt), range = 3), "cannot set `range`")
})

test_that("a model edited by hand is validated before use", {
  model <- model_extremal_t(cor_powexp(1), 2)
  expect_refusal(rmaxima(1, modifyList(model, list(df = -1)), 1:2), "`df`")
  expect_refusal(rmaxima(1, modifyList(model, list(family = "x")), 1:2), "damaged")
  expect_refusal(rmaxima(1, modifyList(model, list(range = 2)), 1:2), "do not belong")
  expect_refusal(rmaxima(1, modifyList(model, list(format = 99L)), 1:2), "Update maxsim")
  expect_refusal(rmaxima(1, "brown", 1:2), "`model` must be a model")
})

test_that("a model prints its family and parameters", {
  expect_output(
    print(model_extremal_t(cor_matern(2), 3)), "Extremal-t model: df = 3.*Matern.*range = 2"
  )
  expect_output(print(model_brown_resnick(lags(1:3))), "matrix for 3 sites")
  expect_output(print(cor_varying(1:3)), "varying-range")
})
