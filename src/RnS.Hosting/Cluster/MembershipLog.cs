using System.Diagnostics.Metrics;
using System.Net;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RnS.Grains.Telemetry;

namespace RnS.Hosting.Cluster;

/// <summary>Logs a line when a silo joins, leaves or is declared dead, and counts the living and the lost.</summary>
internal sealed partial class MembershipLog(
    IClusterMembershipService cluster,
    IMeterFactory meters,
    ILogger<MembershipLog> logger
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var before = cluster.CurrentSnapshot;
        var meter = meters.Create(EngineMetrics.Name);
        meter.CreateObservableGauge(
            "rns.silos.active",
            () => CountActive(cluster.CurrentSnapshot),
            "{silo}",
            "The cluster's active silos, as this one sees it."
        );
        var lost = meter.CreateCounter<long>(
            "rns.silos.lost",
            "{silo}",
            "Silos that this one saw declared dead. One that leaves cleanly is not lost."
        );
        lost.Add(0);
        await foreach (var snapshot in cluster.MembershipUpdates.WithCancellation(stoppingToken))
        {
            var active = CountActive(snapshot);
            foreach (var change in snapshot.CreateUpdate(before).Changes)
            {
                var wasActive = before.GetSiloStatus(change.SiloAddress) == SiloStatus.Active;
                if (change.Status == SiloStatus.Dead && wasActive)
                {
                    lost.Add(1);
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

    private static int CountActive(ClusterMembershipSnapshot snapshot) =>
        snapshot.Members.Values.Count(member => member.Status == SiloStatus.Active);

    [LoggerMessage(LogLevel.Warning, "Silo {Silo} was declared dead. Active silos: {Active}.")]
    private static partial void LogLost(ILogger logger, IPEndPoint silo, int active);

    [LoggerMessage(LogLevel.Information, "Silo {Silo} {Change}. Active silos: {Active}.")]
    private static partial void LogChange(ILogger logger, IPEndPoint silo, string change, int active);
}
