/* A stand-in for the one function of this Windows library that Rust calls, for a Wine that lacks it. */

#include <windows.h>

/* advapi32's name for RtlGenRandom. */
BOOLEAN NTAPI SystemFunction036(PVOID bytes, ULONG count);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count)
{
    return SystemFunction036(bytes, (ULONG)count);
}
