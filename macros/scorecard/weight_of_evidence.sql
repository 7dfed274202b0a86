{#
    Weight of evidence and Information Value from `counts`: one row per `key` and bin, with `goods` and `bads`.
    The WoE is ln(share of goods / share of bads). A bin with one class counts half a case of the other, and
    where that would turn its sign, its WoE is 0.
#}
{% macro weight_of_evidence(counts, key) -%}
    {%- set keys = key | join(', ') -%}
    select *, (good_share - bad_share) * woe as information_value
    from (
        select
            *,
            case
                when good_share is null or bad_share is null then null
                when bads = 0 then greatest(0, ln(good_share * all_bads / 0.5))
                when goods = 0 then least(0, ln(0.5 / all_goods / bad_share))
                else ln(good_share / bad_share)
            end as woe
        from (
            select
                *,
                {%- for class in ['good', 'bad'] %}
                {%- set total = 'sum(' ~ class ~ 's) over (partition by ' ~ keys ~ ')' %}
                {{ btests.as_double(total) }} as all_{{ class }}s,
                {{ btests.ratio(class ~ 's', total) }} as {{ class }}_share{{ ',' if loop.first }}
                {%- endfor %}
            from {{ counts }} as counts
            where goods + bads > 0
        ) as shares
    ) as weighed
{%- endmacro %}
