"""A synthetic fracture: its hydraulic apertures as one face slides over the other."""

import matplotlib.pyplot as plt
import numpy as np

import thingap

PIXELS, STEP, RMS, OPENING = 48, 50.0, 40.0, 40.0  # lengths in micrometres

# A periodic face with a Hurst exponent of 0.8, and no wave shorter than six pixels.
k = np.hypot(*np.meshgrid(np.fft.fftfreq(PIXELS, 1.0), np.fft.fftfreq(PIXELS, 1.0)))
spectrum = np.where((k > 0) & (k <= 1 / 6), np.maximum(k, 1 / PIXELS) ** -1.8, 0)
face = np.fft.ifft2(spectrum * np.fft.fft2(np.random.default_rng(1).normal(size=k.shape))).real
face *= RMS / face.std()

rows = []
print("offset, um   along x   along z   Reynolds along x   contact")
for shift in 0, 2, 4, 6:
    upper = np.roll(face, shift, axis=1) + OPENING
    fracture = thingap.Channel(surface=upper, bottom_surface=face, units="um", pixel=STEP, edges="periodic", viscosity=1e-3)
    flow = fracture.solve()
    (reynolds, along_x), (_, along_z) = 1e6 * flow.si.aperture_x, 1e6 * flow.si.aperture_z
    rows.append((shift * STEP, along_x, along_z, reynolds))
    print(f"{shift * STEP:10.0f} {along_x:9.1f} {along_z:9.1f} {reynolds:18.1f} {flow.contact:9.0%}")

offset, *apertures = np.transpose(rows)
for aperture, label in zip(apertures, ("along the shear", "across it", "along it, by Reynolds"), strict=True):
    plt.plot(offset, aperture, "o-", label=label)
plt.xlabel("shear offset (µm)")
plt.ylabel("hydraulic aperture (µm)")
plt.legend()
plt.savefig("sheared_fracture.png")

# The faces at the last offset, for -surface and -bottom_surface.
np.save("upper.npy", upper)
np.save("lower.npy", face)
