<?xml version="1.0" encoding="UTF-8"?>
<scenario name="The centre takes a report to 119 and hangs up">
  <recv request="INVITE" rrs="true">
    <action>
      <ereg search_in="msg" regexp="^INVITE sip:119@" check_it="true" assign_to="checked"/>
      <ereg search_in="body" regexp="m=audio [0-9]+ RTP/AVP 0 8" check_it="true" assign_to="checked"/>
      <ereg search_in="hdr" header="From:" regexp=".*sip:0355550100@.*" check_it="true" assign_to="caller"/>
      <ereg search_in="hdr" header="To:" regexp=".+" check_it="true" assign_to="centre"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 180 Ringing
      [last_Via:]
      [last_From:]
      [last_To:];tag=centre[pid]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>
  <send retrans="500">
    <![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:];tag=centre[pid]
      [last_Call-ID:]
      [last_CSeq:]
      Contact: <sip:119@[local_ip]:[local_port]>
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=centre 1 1 IN IP4 [local_ip]
      s=-
      c=IN IP4 [media_ip]
      t=0 0
      m=audio [media_port] RTP/AVP [payload]
      a=rtpmap:[payload] [codec]/8000
    ]]>
  </send>
  <recv request="ACK"/>

  <!-- Long enough for one whole pass of the message. -->
  <pause milliseconds="2000"/>

  <send retrans="500">
    <![CDATA[
      BYE [next_url] SIP/2.0
      Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: [$centre];tag=centre[pid]
      To: [$caller]
      Call-ID: [call_id]
      CSeq: 1 BYE
      Content-Length: 0
    ]]>
  </send>
  <recv response="200"/>
</scenario>
