using RnS.Modelling;

namespace RnS.Engine;

/// <summary>Replications that are simulated only to check the model. Their outputs enter no summary.</summary>
/// <param name="System">The system to simulate.</param>
/// <param name="First">The first replication.</param>
/// <param name="Count">How many replications there are.</param>
/// <param name="Laps">How many times they are run through.</param>
/// <param name="IsAlone">Whether they get a newly started model, while the run simulates nothing else.</param>
internal sealed record Rerun(int System, int First, int Count, int Laps = 1, bool IsAlone = false)
{
    public int Length => Count * Laps;

    /// <summary>The raw outputs, lap after lap; or none at all if the model failed.</summary>
    public double[] Simulate(Study study, ISimulator simulator, CancellationToken cancellation)
    {
        using var fresh = IsAlone ? study.Model.CreateSimulator(new(study.Options.Output)) : null;
        var model = fresh ?? simulator;
        var streams = study.Streams(System);
        var outputs = new double[Length];
        try
        {
            for (var lap = 0; lap < Laps; lap++)
            {
                model.Run(study.Systems[System], streams, First, outputs.AsSpan(lap * Count, Count), cancellation);
            }
        }
        catch (ModelFailedException)
        {
            return [];
        }

        return outputs;
    }
}
