using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace RnS.Models.Processes;

/// <summary>
/// A Windows job object that holds a process and all that it starts. Windows kills them when the job's handle is
/// closed, which it also does for a process that was itself killed.
/// </summary>
internal sealed class WindowsJob() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    private const string Kernel = "kernel32.dll";
    private const int ExtendedLimitInformationClass = 9;
    private const uint KillOnJobClose = 0x2000;
    private const uint KilledExitCode = 1;

    /// <summary>Null if Windows refuses, as it does for a process that has already ended.</summary>
    [SupportedOSPlatform("windows")]
    public static WindowsJob? Around(Process process)
    {
        var job = CreateJobObjectW(attributes: 0, name: 0);
        var limits = new ExtendedLimits { Basic = new() { LimitFlags = KillOnJobClose } };
        if (
            !job.IsInvalid
            && SetInformationJobObject(job, ExtendedLimitInformationClass, ref limits, Marshal.SizeOf(limits))
            && AssignProcessToJobObject(job, process.SafeHandle)
        )
        {
            return job;
        }

        job.Dispose();
        return null;
    }

    /// <summary>Closing the job would also kill its processes, but leave them an exit code of 0.</summary>
    public bool Terminate() => TerminateJobObject(this, KilledExitCode);

    protected override bool ReleaseHandle() => CloseHandle(handle);

    [DllImport(Kernel)]
    private static extern WindowsJob CreateJobObjectW(nint attributes, nint name);

    [DllImport(Kernel)]
    private static extern bool SetInformationJobObject(WindowsJob job, int kind, ref ExtendedLimits limits, int size);

    [DllImport(Kernel)]
    private static extern bool AssignProcessToJobObject(WindowsJob job, SafeProcessHandle process);

    [DllImport(Kernel)]
    private static extern bool TerminateJobObject(WindowsJob job, uint exitCode);

    [DllImport(Kernel)]
    private static extern bool CloseHandle(nint handle);

    /// <summary>JOBOBJECT_BASIC_LIMIT_INFORMATION.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct BasicLimits
    {
        public long PerProcessUserTimeLimit;
        public long PerJobUserTimeLimit;
        public uint LimitFlags;
        public nuint MinimumWorkingSetSize;
        public nuint MaximumWorkingSetSize;
        public uint ActiveProcessLimit;
        public nuint Affinity;
        public uint PriorityClass;
        public uint SchedulingClass;
    }

    /// <summary>JOBOBJECT_EXTENDED_LIMIT_INFORMATION, with the six fields of its IO_COUNTERS written out.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct ExtendedLimits
    {
        public BasicLimits Basic;
        public ulong ReadOperationCount;
        public ulong WriteOperationCount;
        public ulong OtherOperationCount;
        public ulong ReadTransferCount;
        public ulong WriteTransferCount;
        public ulong OtherTransferCount;
        public nuint ProcessMemoryLimit;
        public nuint JobMemoryLimit;
        public nuint PeakProcessMemoryUsed;
        public nuint PeakJobMemoryUsed;
    }
}
