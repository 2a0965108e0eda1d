using System.Buffers.Text;
using System.Text.Json;
using Logherd.Features.Jobs;
using static Logherd.Features.Treeherder.ReferenceTable;
using static Logherd.Features.Treeherder.TreeherderField;

namespace Logherd.Features.Treeherder;

/// <summary>A job as Treeherder shows it: the fields of all its generations together.</summary>
internal static class TreeherderJobFields
{
    /// <summary>The job's unknown properties. They are moved up among its fields before it is served.</summary>
    public const string PropertiesField = "properties";

    /// <summary>A guid is indexed together with its project.</summary>
    public const string ByGuid = "jobs.project_id = @projectId";

    private const string ById = "jobs.project_id + 0 = @projectId";
    private const string BuildSystemSql = "COALESCE(jobs.build_system, 'buildbot')";

    private static readonly string SignatureSql = Concatenate(
        "(SELECT name FROM projects WHERE projects.id = jobs.project_id)", BuildSystemSql, BuildPlatforms.KeySql,
        MachinePlatforms.KeySql, JobGroups.KeySql, JobTypes.KeySql, OptionsSql);

    public static readonly TreeherderList List = new(
        "job",
        "pushes JOIN jobs ON jobs.push_id = pushes.id",
        "pushes.project_id = @projectId",
        "pushes.pushed_at DESC, pushes.id DESC, jobs.id",
        [
            .. Outcome(), .. Description(), .. Platforms(), .. FiltersOnly(),
            new(PropertiesField, "jobs.properties", FieldType.Json),
        ]);

    private static TreeherderField[] Outcome() =>
    [
        Integer("id", "jobs.id") with { NarrowCondition = ById },
        new("job_guid", "jobs.guid") { NarrowCondition = ByGuid },
        Integer("result_set_id", "jobs.push_id") with { NarrowCondition = ById },
        Integer("push_id", "jobs.push_id") with { NarrowCondition = ById },
        new("state", "jobs.state"),
        new("result", "jobs.result"),
        Integer("failure_classification_id", "jobs.classification_id"),
        new("job_coalesced_to_guid", Job.CoalescedToSql),
        Seconds("submit_timestamp", "jobs.submitted_at"),
        Seconds("start_timestamp", "jobs.started_at"),
        Seconds("end_timestamp", "jobs.ended_at"),
        new("last_modified", "jobs.updated_at", FieldType.Time) { Derive = time => time.TrimEnd('Z') },
        Integer("pending_eta", "CAST(NULL AS BIGINT)"),
        Integer("running_eta", "CAST(NULL AS BIGINT)"),
        new("task_id", "jobs.guid") { Derive = guid => TaskOf(guid)?.Id },
        new("retry_id", "jobs.guid") { Derive = guid => TaskOf(guid)?.Run },
    ];

    private static TreeherderField[] Description() =>
    [
        // All of these two is stored. Treeherder's clients have never seen more than this.
        new("who", $"substr({OrUnknown("jobs.who")}, 1, 50)"),
        new("reason", $"substr({OrUnknown("jobs.reason")}, 1, 125)"),
        Integer("tier", "COALESCE(jobs.tier, 1)"),
        JobTypes.IdField("job_type_id"),
        new("job_type_name", OrUnknown("jobs.name")),
        new("job_type_symbol", OrUnknown("jobs.symbol")),
        new("job_type_description", "''"),
        JobGroups.IdField("job_group_id"),
        new("job_group_name", OrUnknown("jobs.group_name")),
        new("job_group_symbol", OrUnknown("jobs.group_symbol")),
        new("job_group_description", "''"),
        new("product_name", OrUnknown("jobs.product")),
        new("build_system_type", BuildSystemSql),
        new("signature", SignatureSql) { Derive = Sha1 },
        Property("ref_data_name", "reference_data_name", SignatureSql, Sha1),
    ];

    private static TreeherderField[] Platforms() =>
    [
        new("machine_name", OrUnknown("jobs.machine")),
        Property("device_name", "device_name", "'unknown'", fallback => fallback),
        new("platform", OrUnknown("jobs.platform")),
        new("machine_platform_os", OrUnknown("jobs.os")),
        new("machine_platform_architecture", OrUnknown("jobs.architecture")),
        BuildPlatforms.IdField("build_platform_id"),
        new("build_platform", OrUnknown("jobs.build_platform")),
        new("build_os", OrUnknown("jobs.build_os")),
        new("build_architecture", OrUnknown("jobs.build_architecture")),
        new("option_collection_hash", OptionsSql) { Derive = OptionHash },
        new("platform_option", OptionsSql),
    ];

    private static IEnumerable<TreeherderField> FiltersOnly()
    {
        TreeherderField[] fields =
        [
            new("guid", "jobs.guid") { NarrowCondition = ByGuid },
            new("submit_time", "jobs.submitted_at", FieldType.Time),
            new("start_time", "jobs.started_at", FieldType.Time),
            new("end_time", "jobs.ended_at", FieldType.Time),
            MachinePlatforms.IdField("machine_platform_id"),
            Machines.IdField("machine_id"),
            Products.IdField("product_id"),
        ];
        return fields.Select(field => field with { IsHidden = true });
    }

    /// <summary>A field that few senders give, and that is therefore stored among the job's properties.</summary>
    private static TreeherderField Property(
        string name,
        string property,
        string fallbackSql,
        Func<string, string> fallback)
    {
        var propertiesSql = $"CASE WHEN jobs.properties LIKE '%\"{property}\"%' THEN jobs.properties ELSE '{{}}' END";
        return new TreeherderField(name, Concatenate(propertiesSql, fallbackSql)) { Derive = Read };

        string Read(string source)
        {
            var parts = source.Split(Separator, 2);
            return JsonElement.Parse(parts[0]).TryGetProperty(property, out var value)
                ? value.ToString()
                : fallback(parts[1]);
        }
    }

    /// <summary>Taskcluster's guids are <c>uuid/run</c>, and it calls a task by the base64 of that UUID.</summary>
    private static (string Id, int Run)? TaskOf(string guid) =>
        guid.Split('/') is [var task, var run] && Guid.TryParse(task, out var uuid) && int.TryParse(run, out var number)
            ? (Base64Url.EncodeToString(uuid.ToByteArray(bigEndian: true)), number)
            : null;
}
