/* A stand-in for libFuzzer that any compiler builds: fuzz_<name> -runs=N SEED_FILE...
 *
 * It runs the target on each seed, then on N mutations of them, the same ones every time.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "text/file.h"

enum { MAX_SIZE = 1 << 16, MAX_SEEDS = 256, MAX_EDITS = 4, MAX_SPAN = 12 };

typedef struct {
  char *bytes;
  size_t size;
} Input;

static size_t RandomBelow(unsigned short state[3], size_t limit)
{
  return (size_t)nrand48(state) % limit;
}

static size_t Smaller(size_t a, size_t b)
{
  return a < b ? a : b;
}

/* Replaces a few bytes, or none, by a random byte or by a stretch of the donor. */
static void Edit(unsigned short state[3], const Input *donor, Input *input)
{
  const size_t at = RandomBelow(state, input->size + 1), from = RandomBelow(state, donor->size + 1);
  const size_t cut = Smaller(RandomBelow(state, 2) ? RandomBelow(state, MAX_SPAN) : 0, input->size - at);
  const char noise = (char)RandomBelow(state, 256);
  const bool splice = RandomBelow(state, 4) > 0;
  const size_t added = splice ? Smaller(RandomBelow(state, MAX_SPAN), donor->size - from) : 1;
  memmove(input->bytes + at + added, input->bytes + at + cut, input->size - at - cut);
  memcpy(input->bytes + at, splice ? donor->bytes + from : &noise, added);
  input->size += added - cut;
  if (RandomBelow(state, 32) == 0) input->size = at;
}

/* The copy has the exact size, so that a sanitizer sees a read past its end. */
static void Run(const Input *input)
{
  uint8_t *copy = malloc(input->size ? input->size : 1);
  if (!copy) abort();
  memcpy(copy, input->bytes, input->size);
  LLVMFuzzerTestOneInput(copy, input->size);
  free(copy);
}

static void RunMutations(long runs, size_t count, const Input *seeds)
{
  unsigned short state[3] = {1, 2, 3};
  char bytes[MAX_SIZE + MAX_EDITS * MAX_SPAN];
  for (long run = 0; run < runs; run++) {
    const Input *seed = &seeds[RandomBelow(state, count)];
    Input input = {memcpy(bytes, seed->bytes, seed->size), seed->size};
    for (size_t edits = 1 + RandomBelow(state, MAX_EDITS); edits > 0; edits--)
      Edit(state, &seeds[RandomBelow(state, count)], &input);
    Run(&input);
  }
}

int main(int argc, char **argv)
{
  if (argc < 3 || argc - 2 > MAX_SEEDS || strncmp(argv[1], "-runs=", 6) != 0) {
    (void)fprintf(stderr, "usage: %s -runs=N SEED_FILE...\n", argv[0]);
    return 2;
  }
  const size_t count = (size_t)argc - 2;
  Input seeds[MAX_SEEDS] = {{0}};
  TgStatus status = TG_OK;
  for (size_t i = 0; i < count && !status; i++) {
    status = TgFileRead(argv[i + 2], MAX_SIZE, &seeds[i].bytes, &seeds[i].size);
    if (!status) Run(&seeds[i]);
  }
  if (status) (void)fprintf(stderr, "%s\n", TgLastError());
  else RunMutations(strtol(argv[1] + 6, NULL, 10), count, seeds);
  for (size_t i = 0; i < count; i++) free(seeds[i].bytes);
  return (int)status;
}
