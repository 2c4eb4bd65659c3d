/* How much memory a solve may count on. */
#ifndef TG_VALIDATE_MEMORY_H
#define TG_VALIDATE_MEMORY_H

/* One rank's share of the machine or the job, in bytes, or less under `ulimit -v`. It goes by limits and not
 * by what is free, so that the same command chooses the same meshes. */
double TgMemoryPerRank(void);

/* The tightest limit that a container or a scheduler has set on the control groups in the file `list`, or on
 * their parents, in version 1 or 2 of the hierarchy that is mounted at `root`. Infinity if there is none. */
double TgControlGroupLimit(const char *list, const char *root);

/* Refinement keeps to this share of it, for the sake of the coarser level and of the rest of the machine. */
static const double TG_REFINEMENT_SHARE = 0.5;

#endif
