-- Each page's alerts: those that lead its case, then the latest. A trigger that fires daily cannot crowd out the rest.
{% set order = 'evidence_rank nulls last, alerted_on desc, metric_value desc, alert_id' %}
select *
from (
    select *, row_number() over (partition by partner_id order by {{ order }}) as alert_rank
    from (
        select
            *,
            row_number() over (partition by partner_id, trigger_id order by {{ order }}) as rank_in_trigger,
            count(*) over (partition by partner_id) as total
        from (
            select
                alert_id, trigger_id, partner_id, sample_name, window_start, alerted_on, reason, predictor, bin_count,
                flag_parameters, period_days, applications, metric_value, threshold
            from {{ ref('btests__alerts') }}
            where partner_id in {{ pages }}
        ) as alerts
        left join (
            {% if 'btests__case_evidence' in built %}
            select source_id, evidence_rank from {{ ref('btests__case_evidence') }} where kind in ('trigger', 'score')
            {% else %}
            select '' as source_id, 0 as evidence_rank
            {% endif %}
        ) as evidence on alerts.alert_id = evidence.source_id
    ) as weighed
    where rank_in_trigger <= {{ limits.alerts_of_trigger }}
) as ranked
where alert_rank <= {{ limits.alerts }}
