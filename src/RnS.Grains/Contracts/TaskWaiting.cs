using System.Runtime.CompilerServices;

namespace RnS.Grains.Contracts;

internal static class TaskWaiting
{
    /// <summary>Waits for a task to end in any way, and goes on in the grain's own scheduler.</summary>
    public static ConfiguredTaskAwaitable IgnoringErrors(this Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
}
