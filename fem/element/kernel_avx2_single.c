#include "fem/element/kernel.h"

#if defined(__x86_64__)
#define TG_LANES 8
typedef float Real;
typedef TgSingleVector Vector;
#include "fem/element/kernel_body.h"

void TgApplySingleAvx2(const TgBatches *batches, TgSingleVector in, TgSingleVector out)
{
  Sweep(batches, in, NULL, out, NULL);
}
#endif
