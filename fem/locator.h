/* Finds the element that holds a point (x, s). */
#ifndef TG_FEM_LOCATOR_H
#define TG_FEM_LOCATOR_H

#include "fem/element.h"

/* The lower wall's vertices cut the gap into slabs, and each slab lists the elements that reach into it. */
typedef struct {
  const TgMesh *mesh;
  int32_t slab_count;
  double *borders; /* [slab_count + 1], over the mesh's period */
  int32_t *starts; /* [slab_count + 1], into elements */
  int32_t *elements;
  double (*heights)[2]; /* beside elements: the lowest and the highest s of each */
} TgLocator;

/* Destroy it also after a failure. */
TgStatus TgLocatorCreate(const TgMesh *mesh, TgLocator *locator);
void TgLocatorDestroy(TgLocator *locator);

int32_t TgLocatorSlab(const TgLocator *locator, double x);

/* For any x, and the s of the mesh's nodes. */
int32_t TgLocate(const TgLocator *locator, double x, double s, TgPlace *place);

#endif
