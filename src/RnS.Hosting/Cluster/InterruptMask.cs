using System.Runtime.InteropServices;

namespace RnS.Hosting.Cluster;

/// <summary>
/// Keeps Ctrl-C from a child that must share our process group, as on macOS, which has no <c>setsid</c> command.
/// Having the child ignore the signal would not do, since Redis installs a handler of its own. But a child also
/// inherits the blocked signals of the thread that starts it, and Redis leaves those alone.
/// </summary>
internal static class InterruptMask
{
    /// <summary>A sigset_t has 128 bytes on Linux, and fewer on macOS.</summary>
    private const int SetBytes = 128;

    /// <summary>SIGINT is signal 2, and signal n is bit n − 1 of the set.</summary>
    private const byte InterruptBit = 1 << 1;

    private static int SigBlock => OperatingSystem.IsLinux() ? 0 : 1;

    private static int SigSetMask => OperatingSystem.IsLinux() ? 2 : 3;

    /// <summary>Calls <paramref name="start"/> with SIGINT blocked on this thread.</summary>
    public static void Around(Action start)
    {
        var interrupt = new byte[SetBytes];
        interrupt[0] = InterruptBit;
        var before = new byte[SetBytes];
        _ = SetThreadMask(SigBlock, interrupt, before);
        try
        {
            start();
        }
        finally
        {
            _ = SetThreadMask(SigSetMask, before, null);
        }
    }

    [DllImport("libc", EntryPoint = "pthread_sigmask")]
    private static extern int SetThreadMask(int how, byte[] set, [Out] byte[]? previous);
}
