namespace RnS.Settings;

/// <summary>
/// One thing wrong with an experiment. The key is its dotted path in the file, such as <c>delta</c> or
/// <c>procedure.first_stage</c>, by which a reader finds the line. The message stands alone as a sentence.
/// </summary>
internal readonly record struct ValidationError(string Key, string Message);
