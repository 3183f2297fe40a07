using System.Text.Json;
using RnS.Results;

namespace RnS.Storage;

/// <summary>
/// Records where a run directory was when its experiment was written, so that a model that moves with it can be found.
/// </summary>
internal static class RunLocation
{
    public const string FileName = "place.json";
    private const int Format = 1;

    public static byte[] Serialize(string directory) =>
        JsonSerializer.SerializeToUtf8Bytes(new Place(Format, directory), Json.Options);

    /// <summary>
    /// The model's folder at its old path relative to the run directory; null unless it has moved there.
    /// </summary>
    public static string? FindMovedModel(string directory, string experimentPath)
    {
        try
        {
            using var experiment = JsonDocument.Parse(File.ReadAllBytes(experimentPath));
            var folder = experiment.RootElement.GetProperty("model").GetProperty("directory").GetString()!;
            var stored = File.ReadAllBytes(Path.Combine(directory, FileName));
            var original = JsonSerializer.Deserialize<Place>(stored, Json.Options)!.Path;
            var moved = Path.GetFullPath(Path.GetRelativePath(original, folder), Path.GetFullPath(directory));
            return !Directory.Exists(folder) && Directory.Exists(moved) ? moved : null;
        }
        catch (Exception error)
            when (error
                    is IOException
                        or JsonException
                        or ArgumentException
                        or KeyNotFoundException
                        or InvalidOperationException
            )
        {
            return null;
        }
    }

    private sealed record Place(int Format, string Path);
}
