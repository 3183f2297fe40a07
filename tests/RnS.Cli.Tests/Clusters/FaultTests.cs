using RnS.Results;
using RnS.Testing.Clusters;

namespace RnS.Cli.Tests.Clusters;

/// <summary>
/// Each run is held with work saved and work in flight on every silo, meets its fault, and must end in the embedded
/// run's exact result.
/// </summary>
public sealed class FaultTests(FaultRig rig) : IClassFixture<FaultRig>
{
    // These replications come after each procedure's first round and before its last.
    private const int Gate = 6;
    private const int BootstrapGate = 30;

    private ProcessCluster Cluster => rig.Cluster;

    [Fact]
    public async Task A_worker_silo_is_killed_under_its_client()
    {
        await PrepareAsync(silos: 3);
        Cluster.Folder.Write("experiment.yaml", FaultRig.Race);
        var started = await TestProcess.RunRnsAsync(
            Cluster.Folder.Root,
            "run",
            "experiment.yaml",
            "--server",
            Cluster.Silos[0].Url,
            "--detach",
            "--out",
            "remote",
            "--json"
        );
        var run = started.Expect(0).Json.GetProperty("id").GetString()!;
        Assert.Contains(
            "Add --server",
            (await TestProcess.RunRnsAsync(Cluster.Folder.Root, "resume", "remote")).Expect(2).Error,
            StringComparison.Ordinal
        );
        var coordinator = await HeldAsync(run);
        var worker = Cluster.Silos.First(silo => silo != coordinator);
        using var client = TestProcess.Rns(
            ["resume", "remote", "--server", $"{worker.Url},{coordinator.Url}", "--json"],
            Cluster.Folder.Root
        );
        await TestProcess.UntilAsync("the client follows the run", () =>
            client.Error.Contains("race on 40 systems", StringComparison.Ordinal)
        );

        await Cluster.LoseAsync(worker);
        rig.Model.Open();

        var followed = (await client.FinishAsync()).Expect(0);
        Assert.Equal(rig.RaceAnswer, followed.Answer());
        Assert.Contains($"Connected to {coordinator.Url}", followed.Error, StringComparison.Ordinal);
        Assert.Equal(
            File.ReadAllText(Cluster.Folder["race/out/systems.csv"]),
            File.ReadAllText(Cluster.Folder["remote/systems.csv"])
        );
    }

    [Fact]
    public async Task The_coordinators_silo_is_killed_and_the_run_returns_with_no_client()
    {
        var coordinator = await StartHeldAsync("orphan", silos: 2);
        var saved = (await Cluster.StoredAsync("orphan")).Replications;
        await Cluster.UntilAsync("the run has a reminder in Redis", async () =>
            (
                await TestProcess.RunAsync(
                    "redis-cli",
                    ".",
                    "-p",
                    $"{Cluster.Redis.Port}",
                    "ZRANGE",
                    "rns/reminders",
                    "0",
                    "-1"
                )
            ).Output.Contains("orphan", StringComparison.Ordinal)
        );

        await Cluster.LoseAsync(coordinator);
        rig.Model.Open();

        await Cluster.UntilAsync("the run ends unasked", async () =>
            (await Cluster.StoredAsync("orphan")).State != RunState.Running
        );
        Assert.InRange(Cluster.Terms("orphan")[1].From, saved, long.MaxValue);
        await AssertExactAsync("orphan");
    }

    [Fact]
    public async Task The_coordinators_silo_is_frozen_declared_dead_and_thawed()
    {
        var frozen = await StartHeldAsync("frozen", silos: 3);

        await Cluster.LoseAsync(frozen, "STOP");
        await Cluster.CoordinatorAsync("frozen");
        rig.Model.HoldFrom(2 * Gate);
        await frozen.Process.SignalAsync("CONT");

        Assert.Contains(
            "declared dead",
            (await frozen.Process.FinishAsync()).Expect(1).Error,
            StringComparison.Ordinal
        );
        await AssertExactAsync("frozen");
    }

    [Fact]
    public async Task Redis_is_killed_and_restarted()
    {
        var coordinator = await StartHeldAsync("outage", silos: 2);

        Cluster.Redis.Kill();
        rig.Model.Open();
        await TestProcess.UntilAsync("a checkpoint waits for Redis", () =>
            coordinator.Log.Contains("waiting for Redis", StringComparison.Ordinal)
        );
        await Cluster.Redis.RestartAsync();

        await AssertExactAsync("outage");
        Assert.Equal(RunState.Selected, (await Cluster.StoredAsync("outage")).State);
        Assert.All(Cluster.Silos, silo => Assert.False(silo.Process.Process.HasExited));
    }

    [Fact]
    public async Task Every_silo_is_killed_and_others_start_on_new_ports()
    {
        await StartHeldAsync("blackout", silos: 2);
        var saved = (await Cluster.StoredAsync("blackout")).Replications;

        await Cluster.ReplaceAllAsync();

        await Cluster.CoordinatorAsync("blackout");
        Assert.InRange(Cluster.Terms("blackout")[1].From, saved, long.MaxValue);
        await AssertExactAsync("blackout");
    }

    [Fact]
    public async Task A_silo_is_added_and_the_coordinators_leaves()
    {
        var coordinator = await StartHeldAsync("elastic", silos: 2);

        var added = Assert.Single(await Cluster.GrowToAsync(Cluster.Silos.Count + 1));
        await Cluster.UntilAsync("the new silo takes work", () => Task.FromResult(rig.Model.IsHolding(added)));
        await Cluster.LoseAsync(coordinator, "TERM");

        Assert.Contains(
            "Run elastic left this coordinator",
            (await coordinator.Process.FinishAsync()).Expect(0).Error,
            StringComparison.Ordinal
        );
        await AssertExactAsync("elastic");
        Assert.DoesNotContain($"{coordinator.Name} was declared dead", added.Log, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Two_runs_share_the_cluster_and_a_bootstrap_survives_a_kill()
    {
        await PrepareAsync(silos: 2);
        await Cluster.SubmitAsync("first", FaultRig.Race);
        await HeldAsync("first");

        // Held replications keep their slots, so the first run stands back until the second has saved work too.
        await Cluster.CancelAsync("first");
        rig.Model.HoldFrom(BootstrapGate);
        await Cluster.SubmitAsync("second", FaultRig.Bootstrap);
        await HeldAsync("second");
        rig.Model.HoldFrom(0);
        await Cluster.ResumeAsync("first");
        Assert.All([await Cluster.StatusAsync("first"), await Cluster.StatusAsync("second")], status =>
            Assert.Equal(RunState.Running, status.State)
        );

        await Cluster.LoseAsync(await Cluster.CoordinatorAsync("second"));

        await AssertExactAsync("first");
        Assert.Equal(rig.BootstrapAnswer, (await Cluster.ResultAsync("second")).Answer());
    }

    private async Task PrepareAsync(int silos)
    {
        await Cluster.GrowToAsync(silos);
        rig.Model.HoldFrom(Gate);
    }

    private async Task<SiloProcess> StartHeldAsync(string run, int silos)
    {
        await PrepareAsync(silos);
        await Cluster.SubmitAsync(run, FaultRig.Race);
        return await HeldAsync(run);
    }

    /// <summary>Returns the coordinator's silo.</summary>
    private async Task<SiloProcess> HeldAsync(string run)
    {
        await Cluster.UntilAsync("work is saved and every silo holds more", async () =>
            Cluster.Silos.All(rig.Model.IsHolding) && (await Cluster.StoredAsync(run)).Replications > 0
        );
        return await Cluster.CoordinatorAsync(run);
    }

    private async Task AssertExactAsync(string run)
    {
        rig.Model.Open();
        Assert.Equal(rig.RaceAnswer, (await Cluster.ResultAsync(run)).Answer());
    }
}
