using System.Globalization;
using System.Text.Json;

namespace RnS.Testing.Clusters;

/// <summary>
/// A command model that can be held at a replication, so that a run cannot end before the test lets it.
/// Its outputs are normal with a system's <c>mean</c> and variance 1, whatever the gate does.
/// </summary>
internal sealed class GatedModel
{
    public const string Section = "{installed: gated}";

    private const string Script = """
        import json, os, random, sys, time

        def gate():
            try:
                with open("gate") as file:
                    return json.load(file)
            except FileNotFoundError:
                return float("inf"), 0

        for line in sys.stdin:
            request = json.loads(line)
            if request["replication"] >= gate()[0]:
                open(f"held-{os.getppid()}", "w").close()
            while request["replication"] >= gate()[0]:
                time.sleep(0.05)
            time.sleep(gate()[1])
            value = random.Random(request["seed"]).gauss(request["params"]["mean"], 1)
            print(json.dumps({"id": request["id"], "value": value}), flush=True)
        """;

    private const double PacedSeconds = 0.015;

    private readonly string _folder;

    /// <summary>Installs the model on a cluster.</summary>
    public GatedModel(ProcessCluster cluster)
        : this(cluster.Install("gated", Command)) { }

    /// <summary>Writes the script into a folder, where an experiment can name it by <see cref="Command"/>.</summary>
    public GatedModel(string folder)
    {
        _folder = folder;
        File.WriteAllText(Path.Combine(_folder, "gated.py"), Script);
    }

    public static string Command { get; } =
        JsonSerializer.Serialize(new { command = new[] { Programs.Python, "-S", "gated.py" } });

    /// <summary>An experiment on systems of which one leads by half a standard deviation.</summary>
    public static string Experiment(int systems, string settings) =>
        $$"""
            goal: maximize
            model: {{Section}}
            systems: [{name: plain, mean: 0, count: {{systems - 1}}}, {name: best, mean: 0.5}]
            {{settings}}
            """;

    /// <summary>
    /// The answer of an embedded run, which meets no gate and no fault. Its run directory is <c>out</c> under
    /// <paramref name="folder"/>.
    /// </summary>
    public static async Task<string> RunEmbeddedAsync(string experiment, string folder)
    {
        Directory.CreateDirectory(folder);
        await File.WriteAllTextAsync(Path.Combine(folder, "gated.py"), Script);
        await File.WriteAllTextAsync(
            Path.Combine(folder, "experiment.yaml"),
            experiment.Replace(Section, Command, StringComparison.Ordinal)
        );
        var run = await TestProcess.RunRnsAsync(folder, "run", "experiment.yaml", "--json", "--out", "out");
        return run.Expect(0).Answer();
    }

    /// <summary>
    /// Replications from this index on wait. The others take 15 ms, which keeps queues short, so every silo comes to
    /// hold one.
    /// </summary>
    public void HoldFrom(long replication) => Set(replication, PacedSeconds);

    /// <summary>
    /// No replication waits, but each takes this long. It is for benchmarks: a test holds its run instead.
    /// </summary>
    public void Slow(double seconds) => Set(long.MaxValue, seconds);

    public void Open() => File.Delete(Path.Combine(_folder, "gate"));

    /// <summary>Whether one of the silo's children has come to the gate since it was last moved.</summary>
    public bool IsHolding(SiloProcess silo) => File.Exists(Path.Combine(_folder, $"held-{silo.Id}"));

    private void Set(long replication, double seconds)
    {
        Array.ForEach(Directory.GetFiles(_folder, "held-*"), File.Delete);
        var fresh = Path.Combine(_folder, "gate.tmp");
        File.WriteAllText(fresh, string.Create(CultureInfo.InvariantCulture, $"[{replication}, {seconds}]"));
        File.Move(fresh, Path.Combine(_folder, "gate"), overwrite: true);
    }
}
