/* How much memory a solve may count on. */
#ifndef TG_VALIDATE_MEMORY_H
#define TG_VALIDATE_MEMORY_H

/* One rank's share of the machine or the job, in bytes, or less under `ulimit -v`. It goes by limits and not
 * by what is free, so that the same command chooses the same meshes. */
double TgMemoryPerRank(void);

#endif
