using Microsoft.Extensions.Hosting;

namespace RnS.Hosting;

/// <summary>
/// Leaves signals to the program that owns the host. The default lifetime would stop it at Ctrl-C, before work is
/// saved.
/// </summary>
internal sealed class CallerLifetime : IHostLifetime
{
    public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
