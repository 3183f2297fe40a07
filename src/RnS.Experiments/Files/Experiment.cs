using RnS.Engine;
using RnS.Models;

namespace RnS.Experiments.Files;

/// <summary>
/// A checked experiment. <see cref="Resolved"/> is the same experiment as one self-contained, versioned JSON
/// document, with its seed and procedure settled: the form that run directories store and silos exchange.
/// </summary>
internal sealed record Experiment(string Name, Study Study, ModelSpec Model, TimeSpan? TimeLimit, string Resolved);
