/* All that a case's result depends on, apart from how much of it is wanted (digits, orders, probe) and from
 * the number of ranks. */
#ifndef TG_APP_BATCH_CASE_KEY_H
#define TG_APP_BATCH_CASE_KEY_H

#include "geometry/channel.h"

typedef struct {
  uint64_t gap, bottom; /* digests of the formulas; 0 for no lower wall */
  TgDrive drive;
  double ambient_at; /* these two choose the load */
  bool loads_top;
  double eps;
  TgMethod method; /* as asked for */
  int across, along;
  uint64_t mesh, solver; /* digests of the mesh file and of PETSc's options; 0 for none */
} TgCaseKey;

typedef struct {
  char text[384];
} TgKeyText;

/* FNV-1a. It guards against accidents, not against forgery. */
uint64_t TgDigest(const void *bytes, size_t size);
uint64_t TgDigestOfText(const char *text);

/* The key of a channel at one eps, with default settings. */
TgCaseKey TgChannelKey(const TgChannel *channel, double eps);

/* "gap=... eps=...", with eps rounded, since machines differ in the last bit of a list. Stores are searched
 * by this text, so it must never change. A member that is zero is left out: adding one keeps the older keys.
 */
TgKeyText TgCaseKeyText(const TgCaseKey *key);

#endif
