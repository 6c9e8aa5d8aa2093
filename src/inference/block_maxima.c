#include "inference/block_maxima.h"

#include <math.h>

typedef struct {
  double value;
  int time, row;
} record;

static int *filled(job *work, size_t count, int value) {
  int *x = JOB_NEW(work, count, int);
  for (size_t i = 0; i < count; i++) x[i] = value;
  return x;
}

/* A counting sort. Site s ends at end[s]. */
static const record *sort_by_site(job *work, const long_table *table, int *end) {
  for (int i = 0; i < table->rows; i++) end[table->site[i] + 1] += !isnan(table->value[i]);
  for (int s = 0; s < table->sites; s++) end[s + 1] += end[s];
  record *sorted = JOB_NEW(work, table->rows, record);
  for (int i = 0; i < table->rows; i++) {
    if (isnan(table->value[i])) continue;
    sorted[end[table->site[i]]++] = (record){table->value[i], table->time[i], i};
  }
  return sorted;
}

bool summarise_blocks(job *work, const long_table *table, const block_summary *out, int clash[2]) {
  int *end = filled(work, (size_t)table->sites + 1, 0);
  const record *sorted = sort_by_site(work, table, end);
  /* The last record at each time and on each day, which is the site's own if it is late enough. */
  int *at_time = filled(work, table->times, -1), *on_day = filled(work, table->days, -1);
  for (size_t cell = 0; cell < (size_t)table->blocks * table->sites; cell++) {
    out->maximum[cell] = -INFINITY;
    out->day[cell] = out->count[cell] = 0;
  }
  for (int s = 0, first = 0; s < table->sites; first = end[s++]) {
    job_check(work);
    for (int i = first; i < end[s]; i++) {
      const record own = sorted[i];
      const int before = at_time[own.time], day = table->day[own.time];
      if (table->block[day] == table->blocks) continue;
      if (before >= first && sorted[before].value != own.value) {
        clash[0] = sorted[before].row;
        clash[1] = own.row;
        return false;
      }
      const size_t cell = (size_t)s * table->blocks + table->block[day];
      out->count[cell] += on_day[day] < first;
      at_time[own.time] = on_day[day] = i;
      const bool tied = own.value == out->maximum[cell];
      if (own.value > out->maximum[cell] || (tied && day < out->day[cell])) {
        out->maximum[cell] = own.value;
        out->day[cell] = day;
      }
    }
  }
  return true;
}
