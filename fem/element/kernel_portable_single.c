#include "fem/element/kernel.h"

#define TG_LANES 4
typedef float Real;
typedef TgSingleVector Vector;
#include "fem/element/kernel_body.h"

void TgApplySinglePortable(const TgBatches *batches, TgSingleVector in, TgSingleVector out)
{
  Sweep(batches, in, NULL, out, NULL);
}
