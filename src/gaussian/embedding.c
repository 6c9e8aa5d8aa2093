#include "gaussian/embedding.h"

#include <float.h>

#include "core/fft.h"

/* A covariance that equals `top` - gamma + `bend` t^2 up to the grid's diameter, at t = 1, and then
 * falls to zero at t = `reach`. A reach of 0 stands for the correlation itself, wrapped. */
typedef struct {
  const variogram *gamma;
  const lattice *grid;
  double diameter, reach, top, bend, tail;
  embedding *out;
  bool valid;
} candidate;

double lattice_separation(const lattice *grid, int x, int y) {
  const double u = x * grid->step[0][0] + y * grid->step[1][0];
  const double v = x * grid->step[0][1] + y * grid->step[1][1];
  return u * u + v * v;
}

static double gamma_at(const candidate *self, double t) {
  return variogram_of_separation(self->gamma, t * t * self->diameter * self->diameter);
}

static void shape_intrinsic(candidate *self) {
  const double alpha = self->gamma->smooth, r = self->reach;
  const double scale = gamma_at(self, 1) - self->gamma->nugget;
  self->tail = r > 1 ? scale * alpha * (2 - alpha) / (3 * r * (r * r - 1)) : 0;
  self->bend = 0.5 * (scale * alpha - self->tail * (r - 1) * (r - 1) * (r + 2));
  self->top = self->tail * pow(r - 1, 3) + gamma_at(self, 1) - self->bend;
}

static void shape_cut_off(candidate *self) {
  const double slope = (gamma_at(self, 1 + 1e-5) - gamma_at(self, 1 - 1e-5)) / 2e-5;
  self->tail = slope / (2 * (self->reach - 1));
  self->top = gamma_at(self, 1) + 0.5 * slope * (self->reach - 1);
}

static double covariance_at(const candidate *self, int x, int y) {
  const double separation = lattice_separation(self->grid, x, y);
  const double square = separation / (self->diameter * self->diameter);
  if (square <= 1 || self->reach == 0) {
    const double gamma = x || y ? variogram_of_separation(self->gamma, separation) : 0;
    return self->top - gamma + self->bend * square;
  }
  if (square >= self->reach * self->reach) return 0;
  const double t = sqrt(square), left = self->reach - t;
  return self->tail * left * left * (self->gamma->sill > 0 ? 1 : left / t);
}

/* A wrapped correlation takes the nearer image of a lag, and both alike half way round. */
static double image_weight(const candidate *self, int lag, int size) {
  if (size == 1) return lag == 0;
  const int twice = lag < 0 ? -2 * lag : 2 * lag;
  return self->reach > 0 || twice < size ? 1 : twice == size ? 0.5 : 0;
}

static void fill_covariances(void *data, int y, int lanes, double *re, double *im) {
  const candidate *self = data;
  const int *size = self->out->size;
  for (int x = 0; x < size[0]; x++) {
    for (int lane = 0; lane < lanes; lane++) {
      double sum = 0;
      for (int image = 0; image < 4; image++) {
        const int u = x - image % 2 * size[0], v = y + lane - image / 2 * size[1];
        const double weight = image_weight(self, u, size[0]) * image_weight(self, v, size[1]);
        if (weight > 0) sum += weight * covariance_at(self, u, v);
      }
      re[(size_t)x * FFT_LANES + lane] = sum;
      im[(size_t)x * FFT_LANES + lane] = 0;
    }
  }
}

static void try_torus(job *work, void *data) {
  candidate *self = data;
  embedding *out = self->out;
  const size_t cells = (size_t)out->size[0] * out->size[1];
  const fft_plan plan = fft_plan_new(work, out->size, out->size);
  double *lambda = JOB_NEW(work, cells, double), negative = 0;
  fft_run(&plan, work, fill_covariances, self, JOB_NEW(work, fft_scratch_length(&plan), double),
          lambda, NULL);
  job_check(work);
  /* What a cut-off leaves of the unit variance is a constant over the field. */
  if (self->gamma->sill > 0) lambda[0] += (1 - self->top) * (double)cells;
  for (size_t i = 0; i < cells; i++) negative += lambda[i] < 0 ? -lambda[i] / (double)cells : 0;
  /* Setting these to 0 moves no covariance by more than `negative`. */
  self->valid = negative <= 1e-13 * gamma_at(self, 1) && isfinite(lambda[0]);
  out->rounding = negative + 64 * DBL_EPSILON * gamma_at(self, 1);
  for (size_t i = 0; self->valid && i < cells; i++) {
    out->amplitude[i] = sqrt(max_double(lambda[i], 0) / (double)cells);
  }
}

/* The steps along an axis that a lag of this length can span. */
static double steps_within(const lattice *grid, int axis, double length) {
  const double(*step)[2] = grid->step;
  if (grid->size[1] == 1) return length / sqrt(lattice_separation(grid, 1, 0));
  const double area = fabs(step[0][0] * step[1][1] - step[0][1] * step[1][0]);
  return length * sqrt(lattice_separation(grid, axis, 1 - axis)) / area;
}

static bool size_torus(const candidate *self, double growth, double most) {
  double sides[2] = {1, 1};
  for (int d = 0; d < 2 && self->grid->size[d] > 1; d++) {
    const int extent = self->grid->size[d] - 1;
    sides[d] = self->reach > 0 ? extent + steps_within(self->grid, d, self->reach * self->diameter)
                               : growth * (2 * extent + 1);
  }
  if (!(sides[0] * sides[1] <= min_double(most, 1e9))) return false;
  for (int d = 0; d < 2; d++) self->out->size[d] = fft_length((int)ceil(sides[d]));
  return true;
}

bool embedding_find(job *work, const variogram *gamma, const lattice *grid, double most,
                    embedding *out) {
  /* Each is a reach, or else minus the growth of a wrapped torus; in order of size. */
  static const double intrinsic[] = {1, 2, 0},
                      stationary[] = {-1, -1.5, 1.5, 2, -2, 3, -3, -4, -6, -8, 0};
  const int last[2] = {grid->size[0] - 1, grid->size[1] - 1};
  const double diameter = sqrt(max_double(lattice_separation(grid, last[0], last[1]),
                                          lattice_separation(grid, last[0], -last[1])));
  for (const double *plan = gamma->sill > 0 ? stationary : intrinsic; *plan != 0; plan++) {
    candidate self = {gamma, grid, diameter, max_double(*plan, 0), .top = 1, .out = out};
    if (gamma->sill == 0) shape_intrinsic(&self);
    if (gamma->sill > 0 && self.reach > 0) shape_cut_off(&self);
    if (!size_torus(&self, -*plan, most)) continue;
    /* The memory of a torus that fails is never touched. */
    out->amplitude = JOB_NEW(work, (size_t)out->size[0] * out->size[1], double);
    out->slope = sqrt(2 * self.bend) / diameter;
    job_nest(work, try_torus, &self);
    job_check(work);
    if (self.valid) return true;
  }
  return false;
}
