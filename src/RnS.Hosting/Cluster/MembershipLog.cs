using System.Net;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace RnS.Hosting.Cluster;

/// <summary>Logs a line when a silo joins, leaves or is declared dead.</summary>
internal sealed partial class MembershipLog(IClusterMembershipService cluster, ILogger<MembershipLog> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var before = cluster.CurrentSnapshot;
        await foreach (var snapshot in cluster.MembershipUpdates.WithCancellation(stoppingToken))
        {
            var active = snapshot.Members.Values.Count(member => member.Status == SiloStatus.Active);
            foreach (var change in snapshot.CreateUpdate(before).Changes)
            {
                var wasActive = before.GetSiloStatus(change.SiloAddress) == SiloStatus.Active;
                if (change.Status == SiloStatus.Dead && wasActive)
                {
                    LogLost(logger, change.SiloAddress.Endpoint, active);
                }
                else if (change.Status == SiloStatus.Active || wasActive)
                {
                    LogChange(logger, change.SiloAddress.Endpoint, wasActive ? "is leaving" : "has joined", active);
                }
            }

            before = snapshot;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Silo {Silo} was declared dead. Active silos: {Active}.")]
    private static partial void LogLost(ILogger logger, IPEndPoint silo, int active);

    [LoggerMessage(LogLevel.Information, "Silo {Silo} {Change}. Active silos: {Active}.")]
    private static partial void LogChange(ILogger logger, IPEndPoint silo, string change, int active);
}
