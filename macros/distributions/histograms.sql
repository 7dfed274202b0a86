{# One row per bin and segment, from a fit's bins and level counts. #}
{% macro segment_distributions(bins, level_counts) -%}
    select
        *,
        {{ btests.ratio('applications', 'sum(applications) over (partition by predictor, bin_count, segment)') }} as share
    from (
        select
            bins.predictor,
            bins.bin_count,
            counts.segment,
            bins.bin,
            bins.bin_label,
            bins.first_level,
            bins.last_level,
            cast(sum(
                case when counts.level_number between bins.first_level and bins.last_level then counts.applications else 0 end
            ) as bigint) as applications
        from {{ bins }} as bins
        inner join {{ level_counts }} as counts on bins.predictor = counts.predictor
        group by bins.predictor, bins.bin_count, counts.segment, bins.bin, bins.bin_label, bins.first_level, bins.last_level
    ) as counted
{%- endmacro %}


{#
    One row per bin of each row of `scored`, which has a metric's key, `sample_name`, `window_end` and `applications`.
    It is a single chain of joins, so that a filter on a view of it reaches the applications.
    Where a partner has many windows, give `longest_period`: days are then joined by equality, not by range.
#}
{% macro histograms(scored, applications, distributions, predictors, longest_period=none) %}
    {%- set key = 'predictor, bin_count, period_days, partner_id, window_start, window_end, sample_name' -%}
    select
        {{ key }},
        bin,
        bin_label,
        {{ btests.as_integer('sum(observed)') }} as applications,
        {{ btests.ratio('sum(observed)', 'sum(members)') }} as share,
        {{ btests.ratio('sum(members * segment_share)', 'sum(members)') }} as expected_share
    from (
        select
            levels.*,
            distributions.bin,
            distributions.bin_label,
            distributions.share as segment_share,
            case when level_number between distributions.first_level and distributions.last_level then members else 0 end as observed
        from (
            select {{ key }}, segment, level_number, count(*) as members
            from (
                select
                    scored.{{ key.replace(', ', ', scored.') }},
                    applications.segment,
                    {{ btests.level_of('scored.predictor', predictors) }} as level_number
                from {{ scored }} as scored
                {%- if longest_period %}
                inner join (select distinct partner_id, partner_number from {{ applications }}) as partners
                    on scored.partner_id = partners.partner_id
                {{ btests.join_members('scored', 'partners.partner_number', applications, longest_period) }}
                {%- else %}
                inner join {{ applications }} as applications
                    on scored.partner_id = applications.partner_id
                    and applications.applied_on between scored.window_start and scored.window_end
                {%- endif %}
            ) as members
            group by {{ key }}, segment, level_number
        ) as levels
        inner join {{ distributions }} as distributions
            on levels.predictor = distributions.predictor
            and levels.bin_count = distributions.bin_count
            and levels.segment = distributions.segment
    ) as parts
    group by {{ key }}, bin, bin_label
{%- endmacro %}
