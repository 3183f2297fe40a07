using System.Globalization;
using System.Runtime.InteropServices;

namespace RnS.Cli.Shell;

/// <summary>
/// Gives users' C# models real cultures where the system has them, and keeps the tool's own output invariant. .NET
/// ends a process that wants cultures and finds no ICU library, so the tool is built without them and looks first.
/// </summary>
internal static class Cultures
{
    private const int OldestIcu = 60;
    private const int NewestIcu = 90;

    /// <summary>.NET reads the switch once, so this must run before anything that uses a culture.</summary>
    public static void Configure()
    {
        // Windows and macOS always have culture data.
        if (!OperatingSystem.IsLinux() || HasIcu())
        {
            AppContext.SetSwitch("System.Globalization.Invariant", false);
        }

        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
    }

    /// <summary>This library depends on the other two that .NET needs, so it loads only if all are there.</summary>
    private static bool HasIcu()
    {
        for (var version = NewestIcu; version >= OldestIcu; version--)
        {
            // An unsigned number is formatted without asking a culture for its minus sign.
            if (NativeLibrary.TryLoad("libicui18n.so." + (uint)version, out _))
            {
                return true;
            }
        }

        return false;
    }
}
