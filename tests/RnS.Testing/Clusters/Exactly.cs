using System.Text.Json;
using RnS.Results;

namespace RnS.Testing.Clusters;

/// <summary>All of a result that must be the same to the last bit wherever it was run.</summary>
internal static class Exactly
{
    public static string Answer(this SelectionResult result) => (result with { Timing = null }).ToJson();

    public static string Answer(this Finished run) => run.Json.Deserialize<SelectionResult>(Json.Options)!.Answer();
}
