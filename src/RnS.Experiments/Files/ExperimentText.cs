using System.Text.RegularExpressions;
using RnS.Experiments.Documents;
using RnS.Experiments.Tables;

namespace RnS.Experiments.Files;

/// <summary>Reads an experiment file in any of the usual encodings, within the limit on its size.</summary>
internal static partial class ExperimentText
{
    public static string Read(string path, string source)
    {
        if (Path.Join(path, "experiment.yaml") is var inside && Directory.Exists(path) && File.Exists(inside))
        {
            throw new InvalidInputException(
                $"{source}: This is a directory, not a file. Did you mean '{Path.Join(source, Path.GetFileName(inside))}'?"
            );
        }

        using var file = UserFile.Open(path, source, Document.MaxBytes, () =>
            Document.TooLarge(source, Document.MaxWrittenBytes)
        );
        if (
            file.Length > Document.MaxWrittenBytes
            && !Resolved().IsMatch(System.Text.Encoding.UTF8.GetString(file.Head(64)))
        )
        {
            throw Document.TooLarge(source, Document.MaxWrittenBytes);
        }

        using var reader = file.OpenText();
        return reader.ReadToEnd();
    }

    /// <summary>A resolved experiment starts with its format, and may be as large as the tables inlined in it.</summary>
    [GeneratedRegex("""^\s*\{\s*"format"\s*:""")]
    private static partial Regex Resolved();
}
