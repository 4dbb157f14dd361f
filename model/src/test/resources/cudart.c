/* A stand-in for the CUDA runtime. Define DRIVER, RESULT and DEVICES. */
int cudaRuntimeGetVersion(int *version) { *version = 12040; return 0; }
int cudaDriverGetVersion(int *version) { *version = DRIVER; return 0; }
int cudaGetDeviceCount(int *count) { *count = DEVICES; return RESULT; }
const char *cudaGetErrorString(int code) { return code == 803 ? "mismatch" : "other"; }
int cudaDeviceGetAttribute(int *value, int attribute, int device) { *value = attribute == 75 ? 12 : 0; return 0; }

/* The first fields of cudaDeviceProp. No function here selects a device, as the plugin must not. */
struct properties { char name[256], uuid[16], luid[8]; unsigned luidMask; unsigned long totalMemory; };
int cudaGetDeviceProperties(struct properties *found, int device) {
  __builtin_strcpy(found->name, "RTX 5090");
  found->totalMemory = 8UL << 30;
  return 0;
}
